using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Distributed;

/// <summary>
/// PETSc sees the ranks' local vectors, ghosts included, as one long vector, and scatters inside it from the owners to the ghosts.
/// So only the entries at the borders between the ranks are touched.
/// </summary>
internal sealed unsafe class GhostScatter : IGhostExchange
{
    private readonly PetscTeam team;
    private readonly long number;
    private nint vector, scatter;

    /// <inheritdoc cref="Team.Connect"/>
    public GhostScatter(PetscTeam team, int size, int[] ghosts, int[] sources)
    {
        this.team = team;
        int first = team.CountBefore(size);
        int[] targets = Array.ConvertAll(ghosts, ghost => checked(first + ghost));
        team.InPetsc("linking ghosts", 0, () =>
        {
            var petsc = team.Petsc;
            vector = petsc.WrapVector(team.Communicator, size, 0);
            nint from = petsc.CreateIndexSet(sources), to = petsc.CreateIndexSet(targets), made;
            petsc.Call("VecScatterCreate", vector, from, vector, to, (nint)(&made));
            scatter = made;
            petsc.Destroy("ISDestroy", ref from);
            petsc.Destroy("ISDestroy", ref to);
        });
        number = team.NameObject();
    }

    public void Exchange(double[] values, bool addFirst) => team.InPetsc(addFirst ? "sum of ghosts" : "filling ghosts", number, () =>
    {
        fixed (double* start = values)
        {
            team.Petsc.Call("VecPlaceArray", vector, (nint)start);
            team.Petsc.Scatter(scatter, vector, vector, addFirst);
            team.Petsc.Call("VecResetArray", vector);
        }
    });

    public void Dispose() => team.Retire(number, () =>
    {
        team.Petsc.Destroy("VecScatterDestroy", ref scatter);
        team.Petsc.Destroy("VecDestroy", ref vector);
    });
}
