using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Distributed;

/// <summary>Carries an exception from one rank to the others, as the kind that decides how a run ends.</summary>
internal static class RemoteFailure
{
    private enum FailureKind : byte { Input, Solver, Memory, Interruption, Disk, Defect }

    public static byte[] Write(Exception failure, int rank)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        var kind = failure switch
        {
            InputException => FailureKind.Input,
            SolverException => FailureKind.Solver,
            MemoryBudgetException or OutOfMemoryException => FailureKind.Memory,
            OperationCanceledException => FailureKind.Interruption,
            IOException or UnauthorizedAccessException => FailureKind.Disk,
            _ => FailureKind.Defect,
        };
        string cause = failure is OutOfMemoryException ? "the memory ran out"
            : kind == FailureKind.Defect && Environment.GetEnvironmentVariable("STOKESMITH_TRACE") is not null ? failure.ToString()
            : failure.Message;
        writer.Write((byte)kind);
        writer.Write(rank == 0 ? cause : $"on rank {rank}: {cause}");
        foreach (var fault in (failure as InputException)?.Faults ?? [])
        {
            foreach (string? text in (string?[])[fault.Cause, fault.Key, fault.Place, fault.Option])
            {
                writer.Write(text is not null);
                writer.Write(text ?? "");
            }
        }

        return stream.ToArray();
    }

    public static Exception Read(byte[] data)
    {
        using var reader = new BinaryReader(new MemoryStream(data));
        string? Text() => (reader.ReadBoolean(), reader.ReadString()) is (true, var text) ? text : null;
        var kind = (FailureKind)reader.ReadByte();
        string message = reader.ReadString();
        List<Fault> faults = [];
        while (reader.BaseStream.Position < data.Length)
            faults.Add(new Fault(Text()!, Text(), Text()) { Option = Text() });
        return kind switch
        {
            FailureKind.Input => new InputException(faults),
            FailureKind.Solver => new SolverException(message),
            FailureKind.Memory => new MemoryBudgetException(message),
            FailureKind.Interruption => new OperationCanceledException(),
            FailureKind.Disk => new IOException(message),
            _ => new InvalidOperationException(message),
        };
    }
}
