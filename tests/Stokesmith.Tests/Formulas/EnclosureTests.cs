using System.Numerics;
using Stokesmith.Formulas.Intervals;
using static Stokesmith.Tests.Formulas.FormulaSamples;

namespace Stokesmith.Tests.Formulas;

public class EnclosureTests
{
    [Fact]
    public void ArithmeticEnclosesTheExactResult()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 5000; trial++)
        {
            double a = Number(), b = Number();
            BigInteger p = Exact(a), q = Exact(b), one = Exact(1);
            Check((Interval)a + b, end => end.CompareTo(p + q));
            Check((Interval)a * b, end => (end * one).CompareTo(p * q));
            Check((Interval)a / b, end => (end * q).CompareTo(p * one) * q.Sign);
            Check(Interval.Sqrt(Math.Abs(a)), end => (end * end).CompareTo(BigInteger.Abs(p) * one));
        }

        double Number() => Math.ScaleB(
            (1 + random.NextDouble()) * (2 * random.Next(2) - 1), random.Next(2) == 0 ? random.Next(-3, 3) : random.Next(-1074, 1023));

        static void Check(Interval result, Func<BigInteger, int> compareWithExact)
        {
            Assert.True(double.IsNegativeInfinity(result.Lo) || compareWithExact(Exact(result.Lo)) <= 0);
            Assert.True(double.IsPositiveInfinity(result.Hi) || compareWithExact(Exact(result.Hi)) >= 0);
        }

        // value·2^1200, an integer
        static BigInteger Exact(double value) =>
            value == 0 ? 0 : new BigInteger(Math.ScaleB(value, 52 - Math.ILogB(value))) << (1148 + Math.ILogB(value));
    }

    [Fact]
    public void ExactArithmeticStaysExact()
    {
        Assert.Equal(new Interval(0, 1), Parse("sqrt(2*x - 1)").Enclose(new(0.5, 1), 0));
        Assert.Equal(new Interval(-1, 12), Parse("x^2 + y^3").Enclose(new(-1, 2), new(-1, 2)));
        Assert.Equal(new Interval(0.5, double.PositiveInfinity), Parse("1/x").Enclose(new(0, 2), 0));
    }

    [Fact]
    public void RangesHoldEveryValue()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 10_000; trial++)
        {
            string text = Text(random, 1 + trial % 4);
            var f = Parse(text);
            var x = Side(random);
            var y = Side(random);
            var range = f.Enclose(x, y);
            Assert.True(range.Lo <= range.Hi, $"{text} on {x} × {y} gives {range}");
            for (int sample = 0; sample < 10; sample++)
            {
                double value = f.Evaluate(Inside(x, random), Inside(y, random));
                Assert.True(!double.IsFinite(value) || range.Contains(value), $"{text} on {x} × {y}: {value} is outside {range}");
            }
        }
    }

    [Fact]
    public void TaylorCoefficientsHoldTheSymbolicDerivatives()
    {
        var random = new Random(3);
        var smooth = 0;
        var series = new Interval[28];
        for (int trial = 0; trial < 1500; trial++)
        {
            string text = Text(random, 1 + trial % 3);
            var f = Parse(text);
            var x = Side(random);
            var y = Side(random);
            var order = trial % 7;
            if (!f.TaylorCoefficients(x, y, order, series))
                continue;
            smooth++;
            int n = random.Next(order + 1), j = random.Next(n + 1);
            for (int k = 0; k < n; k++)
                f = k < j ? f.Derivative(1) / (k + 1) : f.Derivative(0) / (k - j + 1);

            // Off the ends of the box, where a kink may lie. Enclosing the derivative at the point allows for its own rounding.
            var value = f.Enclose(x.Lo + 0.37 * x.Width, y.Lo + 0.71 * y.Width);
            var enclosure = series[n * (n + 1) / 2 + j];
            double slack = 1e-12 * (1 + enclosure.Magnitude);
            Assert.True(value.Hi >= enclosure.Lo - slack && value.Lo <= enclosure.Hi + slack, $"{text} on {x} × {y}, n = {n}, j = {j}");
        }

        Assert.InRange(smooth, 700, 1500);
    }

    [Theory]
    [InlineData("sin(x*y) + cos(x - y)*exp(x/y)")]
    [InlineData("tan(x*y) + tanh(x + y) + sinh(x)*cosh(y)")]
    [InlineData("asin(x*y) + 2*acos(x - y) + atan(x + 2*y)")]
    [InlineData("atan2(x, y) + 3*atan2(y, -x) + log(x + y)")]
    [InlineData("x^y + sqrt(x + y^2) + (x - y)^-3 + abs(x - y)^2.5")]
    public void TaylorCoefficientsAreSharpAtAPoint(string text)
    {
        var series = new Interval[28];
        Assert.True(Parse(text).TaylorCoefficients(0.3, 0.8, 6, series));
        var alongY = Parse(text);
        for (int j = 0; j <= 6; alongY = alongY.Derivative(1) / ++j)
        {
            var f = alongY;
            for (int i = 0; i + j <= 6; f = f.Derivative(0) / ++i)
            {
                var value = f.Evaluate(0.3, 0.8);
                var enclosure = series[(i + j) * (i + j + 1) / 2 + j];
                Assert.Equal(value, enclosure.Lo, 1e-10 * (1 + Math.Abs(value)));
                Assert.Equal(value, enclosure.Hi, 1e-10 * (1 + Math.Abs(value)));
            }
        }
    }

    [Theory]
    [InlineData("abs(2*x - 1)", 0.5, 1, 6, true)]
    [InlineData("abs(2*x - 1)", 0.4, 1, 1, false)]
    [InlineData("abs(2*x - 1)", 0.4, 1, 0, true)]
    [InlineData("sign(x)", 0, 1, 0, false)]
    [InlineData("if(x < 0, log(-x), x^2)", 0, 1, 6, true)]
    [InlineData("if(x < 0.5, 0, 1)", 0, 1, 0, false)]
    [InlineData("if(sqrt(x) >= 0, 0, 1)", -1, 1, 1, false)]
    [InlineData("sqrt(max(x, 0))", -2, -1, 6, true)]
    [InlineData("x^2.5", 0, 1, 2, true)]
    [InlineData("x^2.5", 0, 1, 3, false)]
    [InlineData("sqrt(x)", -1, 1, 0, false)]
    [InlineData("atan(1/x)", -1, 1, 1, false)]
    [InlineData("tan(x)", 1, 2, 0, false)]
    [InlineData("atan2(x, -1)", -1, 1, 0, false)]
    public void SmoothnessIsProvenOnTheBox(string text, double from, double to, int order, bool smooth) =>
        Assert.Equal(smooth, Parse(text).TaylorCoefficients(new(from, to), 0, order, new Interval[28]));

    private static Interval Side(Random random)
    {
        double lo = random.Next(3) == 0 ? random.Next(-2, 3) / 2.0 : 3 * random.NextDouble() - 1;
        return new(lo, lo + Math.ScaleB(1, random.Next(-12, 3)));
    }

    private static double Inside(Interval side, Random random) =>
        Math.Clamp(side.Lo + (1.4 * random.NextDouble() - 0.2) * side.Width, side.Lo, side.Hi);
}
