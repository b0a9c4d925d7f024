using System;
using System.Collections.Generic;

namespace Pipetab
{
    /// <summary>
    /// How to read a file, and what it has to prove. Each option has the meaning of the command's flag:
    /// <see cref="DateOrder"/> is <c>--date-order</c>.
    /// </summary>
    public sealed partial class Options
    {
        private readonly Dictionary<string, object> values = new Dictionary<string, object>();

        /// <summary>
        /// Any option by its name in messages, as in <c>["skip_rows"] = 2</c>. A name that pipetab does
        /// not know makes the call fail.
        /// </summary>
        public object this[string name]
        {
            get => values.ContainsKey(name) ? values[name] : null;
            // A variable that is not set must not turn a check off.
            set => values[name] = value ?? throw new ArgumentNullException(name);
        }

        /// <summary>Demands a signature by this key: a wallet, or the text of a key file.</summary>
        public string Key { get => (this["key"] as string[])?[0]; set => this["key"] = value == null ? null : new[] { value }; }

        /// <summary>Demands that the file was encrypted with this passphrase. It takes the place of <see cref="Secret"/>.</summary>
        public string Passphrase
        {
            get => (this["secret"] as Dictionary<string, string>)?["passphrase"];
            set => this["secret"] = value == null ? null : new Dictionary<string, string> { ["passphrase"] = value };
        }

        /// <summary>The texts of the other files that <see cref="Config"/> names, each under its path from pipetab.toml.</summary>
        public Dictionary<string, string> Files { get => this["files"] as Dictionary<string, string>; set => this["files"] = value; }

        internal Dictionary<string, object> Copy() => new Dictionary<string, object>(values);

        internal Dictionary<string, object> With(string name, object value) =>
            new Dictionary<string, object>(values) { [name] = value };
    }
}
