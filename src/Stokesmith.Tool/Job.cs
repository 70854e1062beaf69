using System.Text;
using Stokesmith.Algebra.Distributed;
using Stokesmith.Runtime;

namespace Stokesmith.Tool;

/// <summary>
/// One of several processes that a launcher has started. They join, through MPI, only to run a case that asks for PETSc.
/// Otherwise each does its own command, except that the same command is done only once.
/// </summary>
internal sealed class Job(Launcher launcher, string[] arguments, Terminal terminal)
{
    private const string OnlyPetsc = "only linear_solver = \"petsc\" shares a run among the ranks";

    private readonly bool allAlike = launcher.GaveAll(arguments);

    /// <summary>Whether the first rank speaks for this one, which then prints nothing and has no exit code of its own.</summary>
    public bool IsSilent
    {
        get => terminal.IsMuted;
        private set => terminal.IsMuted = value;
    }

    /// <summary>Returns whether this process has anything to do.</summary>
    public bool Begin()
    {
        IsSilent = allAlike && launcher.Rank > 0;
        return !IsSilent || arguments is ["run", ..];
    }

    public ExitCode Run(RunCommand command)
    {
        // A rank that cannot read the case must ask the first for it.
        if (!(command.UseOfPetsc()?.Any ?? Ranks.HasPetsc))
            return RunApart(command);
        IsSilent = launcher.Rank > 0;
        return Ranks.Join(launcher, () => RunTogether(command));
    }

    private ExitCode RunTogether(RunCommand command)
    {
        var team = Team.Current;
        try
        {
            team.RequireSame("the ranks were given different cases or options; give all the same", Encoding.UTF8.GetBytes(command.Work));
        }
        catch (SolverException refusal)
        {
            throw new InputException(refusal.Message);
        }

        if (team.HoldsOnFirst(() => command.UseOfPetsc()?.All ?? true))
            return command.Execute();
        var code = ExitCode.Success;
        team.OnFirst(() => code = RunForAll(command));
        return code;
    }

    private ExitCode RunApart(RunCommand command)
    {
        if (allAlike)
            return IsSilent ? ExitCode.Success : RunForAll(command);
        try
        {
            return command.Execute();
        }
        catch (InputException refusal) when (refusal.Faults is [{ IsFolderBusy: true } busy])
        {
            terminal.Warn($"rank {launcher.Rank} of {launcher.Size} is idle, because another process writes to {busy.Place}; {OnlyPetsc}");
            return ExitCode.Success;
        }
    }

    private ExitCode RunForAll(RunCommand command)
    {
        terminal.Warn($"of the {launcher.Size} ranks all but the first are idle; {OnlyPetsc}");
        return command.Execute();
    }
}
