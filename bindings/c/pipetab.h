/* The C interface to pipetab. cbindgen writes this file: run `cargo xtask docs`. */

#ifndef PIPETAB_H
#define PIPETAB_H

#include <stddef.h>
#include <stdint.h>

/**
 * What a call gives. It belongs to the caller, who reads it, changes nothing in it, and gives it
 * to `pipetab_free` once.
 *
 * Every function that gives one takes `length` bytes at `input`, which may be null if `length` is
 * 0, and `options`, which is a JSON object in UTF-8 that ends in a NUL, or null for none. It keeps
 * neither, never gives null, and may be called from any thread.
 */
typedef struct PipetabResult {
  /**
   * 0 on success, 1 if the input is at fault, and 2 if the call could not run.
   */
  int32_t status;
  /**
   * The result, which is empty after an error. A NUL follows it.
   */
  const uint8_t *output;
  /**
   * The length of `output`, without that NUL.
   */
  size_t output_length;
  /**
   * A JSON object with `error` and `diagnostics`, in UTF-8. A NUL follows it.
   */
  const char *report;
  /**
   * The length of `report`, without that NUL.
   */
  size_t report_length;
} PipetabResult;

/**
 * One input of `pipetab_call`: `length` bytes at `bytes`, which may be null if `length` is 0.
 */
typedef struct PipetabInput {
  /**
   * Its first byte.
   */
  const uint8_t *bytes;
  /**
   * How many there are.
   */
  size_t length;
} PipetabInput;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Runs any operation by its name, on the `count` inputs at `inputs`. `rule` is null, or the result
 * of an earlier `load_rule`, which then stands for the first input of an operation on a rule. That
 * result keeps the rule ready to run until it is freed, and threads may share it.
 */
struct PipetabResult *pipetab_call(const char *name,
                                   const struct PipetabInput *inputs,
                                   size_t count,
                                   const char *options,
                                   const struct PipetabResult *rule);

/**
 * The version of the library, such as "0.1.0". It is not to be freed.
 */
const char *pipetab_version(void);

/**
 * Checks DWD, DTL or TDAT. The output is `true`, or `false` with status 1.
 */
struct PipetabResult *pipetab_validate(const uint8_t *input, size_t length, const char *options);

/**
 * Reads the tables of any format, as the JSON of `pipetab convert --to json --with-schema`. The
 * tables of a rule are its grids.
 */
struct PipetabResult *pipetab_read(const uint8_t *input, size_t length, const char *options);

/**
 * Writes the input in the format that the option `to` names.
 */
struct PipetabResult *pipetab_convert(const uint8_t *input, size_t length, const char *options);

/**
 * Runs the rule in `input` on `facts`, which is a JSON object that ends in a NUL, or null for no
 * facts. The output is the JSON of `pipetab dwd eval`. An array of objects gives an array.
 */
struct PipetabResult *pipetab_evaluate(const uint8_t *input,
                                       size_t length,
                                       const char *facts,
                                       const char *options);

/**
 * Checks the proofs of a sealed file. The output is JSON that says what it proves.
 */
struct PipetabResult *pipetab_verify(const uint8_t *input, size_t length, const char *options);

/**
 * Checks the seal, the times and the claims of a token. The output is its tables, as JSON.
 */
struct PipetabResult *pipetab_verify_token(const uint8_t *input,
                                           size_t length,
                                           const char *options);

/**
 * Frees a result with its output and its report. Null is passed over.
 */
void pipetab_free(struct PipetabResult *result);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PIPETAB_H */
