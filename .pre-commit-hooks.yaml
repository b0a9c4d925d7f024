# pre-commit builds the Python package, which holds the command.
# One process takes all files: it uses every core itself, and compares rules with each other.
- id: pipetab-validate
  name: pipetab validate
  description: Check DWD, DTL and TDAT files
  entry: pipetab validate
  language: python
  files: '(?i)\.(dwd|dtl|tdat)(\.gz|\.zst)?$|(^|/)(?-i:pipetab\.toml)$'
  require_serial: true
- id: pipetab-fmt
  name: pipetab fmt
  description: Lay out DWD, DTL and TDAT files
  entry: pipetab fmt
  language: python
  files: '(?i)\.(dwd|dtl|tdat)$'
  require_serial: true
