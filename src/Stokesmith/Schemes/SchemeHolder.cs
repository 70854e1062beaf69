namespace Stokesmith.Schemes;

/// <summary>
/// Owns the scheme of a run's present mesh. Its factorisation is the largest thing in memory, so an estimator or a proof that
/// factorises a second system is given this holder, and asks it for room first.
/// </summary>
internal sealed class SchemeHolder : IDisposable
{
    private Discretisation? held;

    /// <summary>Takes over a scheme, and lets go of the one before.</summary>
    public Discretisation Hold(Discretisation scheme)
    {
        Dispose();
        return held = scheme;
    }

    /// <summary>Frees the factorisation of the held scheme, which stays usable and factorises again if it has to.</summary>
    public void MakeRoom() => held?.Dispose();

    public void Dispose()
    {
        MakeRoom();
        held = null;
    }
}
