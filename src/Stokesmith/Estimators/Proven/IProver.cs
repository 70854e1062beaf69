using Stokesmith.Schemes;

namespace Stokesmith.Estimators.Proven;

/// <summary>Tries to prove a bound on each mesh of a run. It keeps nothing of one mesh for the next.</summary>
internal interface IProver
{
    /// <summary>Why no mesh can have a bound; null if some may.</summary>
    string? Obstacle { get; }

    /// <summary>Whether the user wants a proof at any cost.</summary>
    bool IsDemanded { get; }

    /// <summary>The degree from which on there can be a bound, if it is low enough to start with.</summary>
    int? FirstDegree { get; }

    ProofAttempt Prove(Solution solution);

    /// <summary>What to tell a user who asked for a proof and has none, or whose proof was given up for its cost; else null.</summary>
    string? Warning(NoProof missing);

    /// <summary>Null unless <c>method.a_priori</c> asks for them.</summary>
    APrioriConstants? APrioriConstants(Solution solution);
}

/// <summary>Why a mesh has no proven bound.</summary>
/// <param name="IsForCost">Whether a proof is possible, and only too costly.</param>
internal sealed record NoProof(string Reason, bool IsForCost = false);

/// <summary>Either a proof, or the reason why there is none.</summary>
internal sealed record ProofAttempt(BoundedAssessment? Proof, NoProof? Missing);
