using System;
using System.Collections.Generic;
using System.Linq;
using System.Runtime.InteropServices;
using System.Text;

namespace Pipetab
{
    /// <summary>The functions of <c>pipetab.h</c>.</summary>
    internal static class Native
    {
        private const string Library = "pipetab_c";
        private const CallingConvention C = CallingConvention.Cdecl;

        /// <summary>It throws where the usual one would put another character in silence.</summary>
        internal static readonly Encoding Utf8 = new UTF8Encoding(false, true);

        [DllImport(Library, EntryPoint = "pipetab_call", CallingConvention = C)]
        private static extern Handle Run(byte[] name, Input[] inputs, UIntPtr count, byte[] options, Handle rule);

        [DllImport(Library, EntryPoint = "pipetab_free", CallingConvention = C)]
        private static extern void Free(IntPtr result);

        [StructLayout(LayoutKind.Sequential)]
        private struct Result
        {
            public int Status;
            public IntPtr Output;
            public UIntPtr OutputLength;
            public IntPtr Report;
            public UIntPtr ReportLength;
        }

        [StructLayout(LayoutKind.Sequential)]
        private struct Input
        {
            public IntPtr Bytes;
            public UIntPtr Length;
        }

        /// <summary>A result that has not been freed. That of <c>load_rule</c> holds the rule.</summary>
        internal sealed class Handle : SafeHandle
        {
            internal static readonly Handle None = new Handle();

            private Handle() : base(IntPtr.Zero, true) { }

            public override bool IsInvalid => handle == IntPtr.Zero;

            protected override bool ReleaseHandle()
            {
                Free(handle);
                return true;
            }
        }

        /// <summary>Runs an operation, copies what it gives, and throws its error.</summary>
        internal static Output Call(string name, IDictionary<string, object> options, Handle rule, params byte[][] inputs)
        {
            using (Handle result = Start(name, options, rule, inputs)) return Read(result);
        }

        internal static Handle Start(string name, IDictionary<string, object> options, Handle rule, params byte[][] inputs)
        {
            if (inputs.Contains(null)) throw new ArgumentNullException(nameof(inputs));
            byte[] json = Encode(Json.Write(options) + "\0");
            GCHandle[] pins = Array.ConvertAll(inputs, input => GCHandle.Alloc(input, GCHandleType.Pinned));
            try
            {
                Input[] spans = Array.ConvertAll(pins, pin =>
                    new Input { Bytes = pin.AddrOfPinnedObject(), Length = (UIntPtr)((byte[])pin.Target).Length });
                return Run(Encode(name + "\0"), spans, (UIntPtr)spans.Length, json, rule ?? Handle.None);
            }
            finally
            {
                foreach (GCHandle pin in pins) pin.Free();
            }
        }

        internal static Output Read(Handle handle)
        {
            var result = Marshal.PtrToStructure<Result>(handle.DangerousGetHandle());
            byte[] output = Copy(result.Output, result.OutputLength), report = Copy(result.Report, result.ReportLength);
            GC.KeepAlive(handle);
            Json json = Json.Parse(Utf8.GetString(report)), error = json["error"];
            var diagnostics = json["diagnostics"].Items.Select(item => new Diagnostic(item)).ToArray();
            if (error.IsNull) return new Output(output, diagnostics, json["details"]);
            throw new PipetabException(error["kind"].Text, error["message"].Text, error["help"].Text, diagnostics);
        }

        internal static byte[] Encode(string text)
        {
            try
            {
                return Utf8.GetBytes(text ?? throw new ArgumentNullException(nameof(text)));
            }
            catch (EncoderFallbackException error)
            {
                int line = 1 + text.Take(error.Index).Count(it => it == '\n');
                string problem = $"line {line} has half of a surrogate pair, which is no character";
                throw new PipetabException("invalid", problem, null, new Diagnostic[0]);
            }
        }

        private static byte[] Copy(IntPtr start, UIntPtr length)
        {
            if ((ulong)length > int.MaxValue)
            {
                throw new PipetabException("write", "the result is past 2 GiB", "the command streams files of any size", new Diagnostic[0]);
            }
            var bytes = new byte[(int)length];
            Marshal.Copy(start, bytes, 0, bytes.Length);
            return bytes;
        }
    }
}
