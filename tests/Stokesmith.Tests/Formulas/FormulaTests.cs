using Stokesmith.Formulas;
using Stokesmith.Formulas.Intervals;
using Stokesmith.Runtime;
using static Stokesmith.Tests.Formulas.FormulaSamples;

namespace Stokesmith.Tests.Formulas;

public class FormulaTests
{
    [Theory]
    [InlineData("1 + 2*3 - 4/8", 6.5)]
    [InlineData("-x^2", -9)]
    [InlineData("2^3^2", 512)]
    [InlineData("2**-1*4", 2)]
    [InlineData("24/x/2 - y - 1", -1)]
    [InlineData("1.e1 + .5 + 2E-1", 10.7)]
    [InlineData("max(1,5)", 5)]
    [InlineData("min(7, x, y)", 3)]
    [InlineData("if(x>0,1,0)", 1)]
    [InlineData("if(x < 0, sqrt(-x), height)", 2)]
    [InlineData("1 < x < 2", 0)]
    [InlineData("2 < x <= 3 < y", 1)]
    [InlineData("not x > 5 and y > 5 or false", 0)]
    [InlineData("x ≠ 3 || y ≥ 4 && TRUE", 1)]
    [InlineData("−x² + 2×y·10⁻¹\u00A0– 1e−1", -8.3)]
    [InlineData("COS(π) + Sin(Pi/2)*X", 2)]
    [InlineData("atan2(-(x - 3), -1)", Math.PI)]
    public void Evaluates(string text, double expected) => Assert.Equal(expected, Parse(text).Evaluate(3, 4), 1e-14);

    [Theory]
    [InlineData("2x", 1, "2*x")]
    [InlineData("(x + 1)(y + 1)", 7, "operator is missing")]
    [InlineData("height(1 - y)", 0, "height*(")]
    [InlineData("1 000", 2, "operator is missing")]
    [InlineData("1d-3", 0, "write 1e-3")]
    [InlineData("0,5*x", 1, "decimal comma")]
    [InlineData("sin(0,5)", 5, "decimal comma")]
    [InlineData("max(0,5*x, y)", 5, "decimal comma")]
    [InlineData("1.000.000", 5, "another decimal point")]
    [InlineData("“x”", 0, "typographic quote")]
    [InlineData("x = 1", 2, "==")]
    [InlineData("2*hieght", 2, "did you mean 'height'")]
    [InlineData("Height", 0, "letter case")]
    [InlineData("1 - y/Y", 6, "letter case")]
    [InlineData("sqr(x)", 0, "did you mean 'sqrt'")]
    [InlineData("ln(x)", 0, "'log'")]
    [InlineData("sin x", 0, "is a function")]
    [InlineData("atan2(x)", 0, "takes 2 arguments")]
    [InlineData("2*(x + 1", 2, "never closed")]
    [InlineData("x + 1)", 5, "no '('")]
    [InlineData("x +", 3, "ends")]
    [InlineData("1e999", 0, "too large")]
    [InlineData(" ", 0, "empty")]
    public void NamesTheCauseAndPlaceOfAFault(string text, int position, string cause)
    {
        var fault = Assert.Throws<FormulaException>(() => Parse(text));
        Assert.Contains(cause, fault.Message);
        Assert.Equal(position, fault.Position);
    }

    [Theory]
    [InlineData("(")]
    [InlineData("-")]
    [InlineData("x^")]
    [InlineData("not ")]
    [InlineData("sin(")]
    public void LimitsNestingAndLength(string opening)
    {
        Assert.Contains("nested", Assert.Throws<FormulaException>(() => Parse(string.Concat(Enumerable.Repeat(opening, 20_000)))).Message);
        Assert.Contains("limit", Assert.Throws<FormulaException>(() => Parse(opening + new string('1', Formula.MaxLength))).Message);
    }

    [Fact]
    public void LongChainsNeedNoStack()
    {
        var sum = Parse(string.Join('+', Enumerable.Repeat("x*y", 24_000)));
        Assert.Equal(48_000, sum.Derivative(0).Evaluate(1, 2));
        Assert.Equal(new Interval(0, 24_000), sum.Enclose(new(0, 1), 1));
        Assert.InRange(sum.ToString().Length, 24_000, 500_000);

        static Formula Endless(string name) => Formula.Parse("1 + p", Endless, []);
        Assert.Contains("too deeply", Assert.Throws<FormulaException>(() => Endless("p")).Message);
    }

    [Fact]
    public void SharedPartsStayShared()
    {
        var f = Formula.Variable(0);
        for (int i = 0; i < 200; i++)
            f = 0.5 * (f + f);
        Assert.Equal((3.0, 1.0), (f.Evaluate(3), f.Derivative(0).Evaluate(3)));
        Assert.InRange(f.ToString().Length, 200, 10_000);
        Assert.Equal("$1 = x + y; $1*sin($1)", Parse("(x+y) * SIN(x + 1*y)").ToString());
    }

    [Theory]
    [InlineData("height^2*sin(1)", 0, true)]
    [InlineData("x*(1 - y)^3/height", 4, true)]
    [InlineData("if(height > 1, x, abs(y))", 1, true)]
    [InlineData("1/x", null, true)]
    [InlineData("x^0.5", null, true)]
    [InlineData("exp(max(x, 0))", null, false)]
    [InlineData("y*(x < 1)", null, false)]
    public void KnowsItsDegreeAndSmoothness(string text, int? degree, bool smooth) =>
        Assert.Equal((degree, smooth), (Parse(text).PolynomialDegree, Parse(text).IsSmooth));

    [Theory]
    [InlineData("x^2", 0, 0, 2)]
    [InlineData("x^3", -2, 12, -12)]
    [InlineData("x^-2", -1, 2, 6)]
    [InlineData("x^x", 1, 1, 2)]
    [InlineData("if(x > 0, sqrt(x), x^2)", -1, -2, 2)]
    [InlineData("sqrt(max(x, 0))", -1, 0, 0)]
    [InlineData("max(x, 0)^1.5", -1, 0, 0)]
    [InlineData("(x^2 + y^2)^1.5", 0, 0, 0)]
    public void DerivativesHaveNoSpuriousNaN(string text, double x, double first, double second)
    {
        var slope = Parse(text).Derivative(0);
        Assert.Equal((first, second), (slope.Evaluate(x), slope.Derivative(0).Evaluate(x)));
    }

    [Fact]
    public void DerivativesMatchDifferenceQuotients()
    {
        const double H = 1e-6;
        var random = new Random(1);
        var compared = 0;
        for (int trial = 0; trial < 2000; trial++)
        {
            var f = Parse(Text(random, 3));
            double x = 2 * random.NextDouble() - 0.5, y = 2 * random.NextDouble() - 0.5;
            var series = new Interval[10];
            if (!f.TaylorCoefficients(new(x - H, x + H), new(y - H, y + H), 3, series) || series.Any(c => c.Magnitude > 1e3))
                continue;
            compared++;
            Assert.Equal((f.Evaluate(x + H, y) - f.Evaluate(x - H, y)) / (2 * H), f.Derivative(0).Evaluate(x, y), 1e-6);
            Assert.Equal((f.Evaluate(x, y + H) - f.Evaluate(x, y - H)) / (2 * H), f.Derivative(1).Evaluate(x, y), 1e-6);
        }

        Assert.InRange(compared, 1200, 2000);
    }

    [Fact]
    public void CompiledCodeGivesTheSameBits()
    {
        var random = new Random(2);
        Formula[] formulas = [.. Enumerable.Range(0, 200).Select(_ => Parse(Text(random, 3)))];
        var tape = new Tape(formulas);
        var values = new double[formulas.Length];
        for (int i = 0; i < 20_000 && !tape.IsCompiled; i++)
            tape.Evaluate(0.3, 0.4, 0, 0, values);
        Assert.True(tape.IsCompiled);
        for (int trial = 0; trial < 50; trial++)
        {
            double x = 2 * random.NextDouble() - 0.5, y = trial % 5 * random.NextDouble();
            tape.Evaluate(x, y, 0, 0, values);
            Assert.Equal(formulas.Select(f => Bits(f.Evaluate(x, y))), values.Select(Bits));
        }

        static long Bits(double value) => double.IsNaN(value) ? -1 : BitConverter.DoubleToInt64Bits(value);
    }

    [Fact]
    public void ABatchEvaluatesEachFormula()
    {
        var values = new double[3];
        new FormulaBatch(Parse("x*y + 1"), 7, Parse("x*y")).Evaluate(2, 3, values);
        Assert.Equal([7, 7, 6], values);
    }

    [Fact]
    public void MutatedFormulasParseOrAreRefused()
    {
        const string Alphabet = "()+-*/^,.<>=!exd 0²⁻−π\"\0\uD800";
        var random = new Random(3);
        var refused = 0;
        for (int trial = 0; trial < 3000; trial++)
        {
            string text = Text(random, 3);
            int at = random.Next(text.Length);
            text = text.Remove(at, random.Next(2)).Insert(at, Alphabet[random.Next(Alphabet.Length)].ToString());
            try
            {
                Assert.NotEmpty(Parse(text).Derivative(0).ToString());
            }
            catch (FormulaException fault)
            {
                Assert.InRange(fault.Position, 0, text.Length);
                refused++;
            }
        }

        Assert.InRange(refused, 1000, 2900);
    }

    [Theory]
    [InlineData("sin(40*x)*exp(-y^2) - cos(1e7*x*y)/(2 + x) + sqrt(x + 3)")]
    [InlineData("if(x < y, x^3, log(2 + y)) + atan2(y, x) - abs(x)^0.3")]
    [InlineData("x")]
    [InlineData("2")]
    public void ManyPointsAtOnceGetTheValuesOfSinglePoints(string text)
    {
        var formula = Stokesmith.Reproduction.Setups.Field(text).Formula;
        Formula[] formulas = [formula, formula.Derivative(0)];
        var lanes = new FormulaBatch(formulas).Lanes(19);
        for (int q = 0; q < 19; q++)
        {
            lanes.Input(0)[q] = Math.Sin(q + 1);
            lanes.Input(1)[q] = Math.Cos(3 * q);
        }
        lanes.Run();
        for (int i = 0; i < 2 * 19; i++)
        {
            double single = formulas[i % 2].Evaluate(lanes.Input(0)[i / 2], lanes.Input(1)[i / 2]);
            Assert.Equal(single, lanes.Output(i % 2)[i / 2], 1e-14 * (1 + Math.Abs(single)));
        }
    }

    [Theory]
    [InlineData("viscosty", "viscosity")]
    [InlineData("DENSITY", "density")]
    [InlineData("tol", "tolerance")]
    [InlineData("qqq", null)]
    public void SpellingFindsTheNearestName(string typed, string? expected) =>
        Assert.Equal(expected, Spelling.Nearest(typed, ["density", "velocity", "viscosity", "tolerance"]));
}
