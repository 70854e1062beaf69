using Stokesmith.Formulas;
using Stokesmith.Formulas.Intervals;

namespace Stokesmith.Tests.Formulas;

/// <summary>Formulas of x, y, z and t.</summary>
public class FourVariableTests
{
    private const string Wave = "x*y^2 + sin(2*z - 3*t) + if(z < t, z, x*t)";

    private static readonly Variables All = Variables.OfField(3, hasTime: true);

    [Fact]
    public void InterpretedAndCompiledCodeReadEachVariable()
    {
        var tape = new Tape([Parse(Wave), Parse("t"), Parse("Z")]);
        var values = new double[3];
        for (int pass = 0; pass < 2; pass++)
        {
            Assert.Equal(pass == 1, tape.IsCompiled);
            tape.Evaluate(2, 3, 5, 4, values);
            Assert.Equal([Exact(2, 3, 5, 4), 4, 5], values);
            for (int i = 0; i < 1_000_000 && !tape.IsCompiled; i++)
                tape.Evaluate(0, 0, 0, 0, values);
        }
    }

    [Fact]
    public void DerivativesAreThoseOfCalculus()
    {
        var f = Parse(Wave);
        double[] expected = [9 + 4, 12, 2 * Math.Cos(-2), -3 * Math.Cos(-2) + 2];
        for (int slot = 0; slot < Variables.Slots; slot++)
            Assert.Equal(expected[slot], f.Derivative(slot).Evaluate(2, 3, 5, 4), 1e-14);
        Assert.Equal(6 * Math.Sin(-2), f.Derivative(2).Derivative(Variables.TimeSlot).Evaluate(2, 3, 5, 4), 1e-14);
        Assert.Equal(3, Parse("x*z*t + y").PolynomialDegree);
        Assert.Equal("z*t", Parse("x*z*t").Derivative(0).ToString());
    }

    [Fact]
    public void BatchesAndLanesReadEachVariable()
    {
        const int Points = 11;
        var batch = new FormulaBatch(Parse(Wave));
        var lanes = batch.Lanes(Points);
        for (int q = 0; q < Points; q++)
        {
            for (int slot = 0; slot < Variables.Slots; slot++)
                lanes.Input(slot)[q] = At(q, slot);
        }

        lanes.Run();
        var single = new double[1];
        for (int q = 0; q < Points; q++)
        {
            double exact = Exact(At(q, 0), At(q, 1), At(q, 2), At(q, 3));
            batch.Evaluate(At(q, 0), At(q, 1), At(q, 2), At(q, 3), single);
            Assert.Equal(exact, single[0], 1e-14);
            Assert.Equal(exact, lanes.Output(0)[q], 1e-14);
        }

        static double At(int q, int slot) => Math.Sin((q + 1) * (slot + 1));
    }

    [Fact]
    public void AnEnclosureTakesTheRangeOfEachVariable()
    {
        var f = Parse("x + 10*y + 100*z + 1000*t");
        Assert.Equal(new Interval(7531, 8642), f.Enclose(new(1, 2), new(3, 4), new(5, 6), new(7, 8)));
    }

    [Fact]
    public void WhatKnowsOnlyXAndYAllowsAnyZAndT()
    {
        Interval unit = new(0, 1);
        Assert.Equal(new Interval(-1, 2), Parse("x + sin(t)").Enclose(unit, unit));
        Assert.False(Parse("x + z").Enclose(unit, unit).IsFinite);
        Assert.False(Parse("x*y + z").TaylorCoefficients(unit, unit, 1, new Interval[3]));
    }

    private static Formula Parse(string text) => Formula.Parse(text, All.Find, All.Names);

    private static double Exact(double x, double y, double z, double t) => x * y * y + Math.Sin(2 * z - 3 * t) + (z < t ? z : x * t);
}
