using Stokesmith.Runtime;

namespace Stokesmith.Adaptivity.Unsteady;

/// <summary>What a pass is told by those before it, and adds for those after it.</summary>
internal sealed class PassMemory
{
    /// <summary>The factor of all steps, beside those of the first pass.</summary>
    public double Fineness { get; set; } = 1;

    /// <summary>The largest root mean square that the nodes' velocities have had, to which the errors of steps refer.</summary>
    public double Speed { get; set; }

    /// <summary>The one length of the steps through a periodic state, at the fineness 1; zero until it is known.</summary>
    public double EvenStep { get; set; }

    /// <summary>Of the periodic state; zero until it is known.</summary>
    public double Period { get; set; }

    /// <summary>The factor by which a period lessens the transient; zero until it has been measured.</summary>
    public double Decay { get; set; }

    /// <summary>How many passes in turn have found no periodic state.</summary>
    public int Irregular { get; set; }

    public void Exchange(Archive archive)
    {
        Fineness = archive.Kept(Fineness);
        Speed = archive.Kept(Speed);
        EvenStep = archive.Kept(EvenStep);
        Period = archive.Kept(Period);
        Decay = archive.Kept(Decay);
        Irregular = (int)archive.Kept(Irregular);
    }
}
