namespace Stokesmith.Elements.Shapes;

/// <summary>Gauss and Lobatto points on [0, 1], ascending.</summary>
internal static class Gauss
{
    /// <summary>The n-point rule for the weight (1 − x)^alpha; exact to degree 2n − 1.</summary>
    public static (double[] Points, double[] Weights) Rule(int n, int alpha = 0)
    {
        double[] roots = JacobiRoots(n, alpha, 0);
        var points = new double[n];
        var weights = new double[n];
        for (int i = 0; i < n; i++)
        {
            double x = roots[i], slope = JacobiSlope(n, alpha, 0, x);
            points[i] = 0.5 * (1 + x);
            weights[i] = 1 / ((1 - x * x) * slope * slope);
        }

        return (points, weights);
    }

    /// <summary>The degree + 1 Lobatto points, both ends included.</summary>
    public static double[] Lobatto(int degree)
    {
        double[] roots = JacobiRoots(degree - 1, 1, 1);
        var points = new double[degree + 1];
        for (int i = 1; i < degree; i++)
            points[i] = 0.5 + 0.25 * (roots[i - 1] - roots[degree - 1 - i]);
        points[degree] = 1;
        return points;
    }

    // Newton's method, with the roots found so far divided out.
    private static double[] JacobiRoots(int n, int alpha, int beta)
    {
        var roots = new double[n];
        for (int i = 0; i < n; i++)
        {
            double x = -Math.Cos((2 * i + 1) * Math.PI / (2 * n)), step = 1;
            x = i == 0 ? x : 0.5 * (x + roots[i - 1]);
            for (int iteration = 0; iteration < 100 && Math.Abs(step) > 1e-15; iteration++)
            {
                double poles = 0, value = Jacobi(n, alpha, beta, x);
                for (int j = 0; j < i; j++)
                    poles += 1 / (x - roots[j]);
                step = value / (JacobiSlope(n, alpha, beta, x) - poles * value);
                x -= step;
            }

            roots[i] = x;
        }

        return roots;
    }

    private static double JacobiSlope(int n, int a, int b, double x) => 0.5 * (n + a + b + 1) * Jacobi(n - 1, a + 1, b + 1, x);

    private static double Jacobi(int n, int a, int b, double x)
    {
        double previous = 1, value = n == 0 ? 1 : 0.5 * (a - b + (a + b + 2) * x);
        for (int k = 2; k <= n; k++)
        {
            double c = 2 * k + a + b;
            double next = (c - 1) * (c * (c - 2) * x + a * a - b * b) * value - 2 * (k + a - 1) * (k + b - 1) * c * previous;
            previous = value;
            value = next / (2 * k * (k + a + b) * (c - 2));
        }

        return value;
    }
}
