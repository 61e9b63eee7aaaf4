namespace SymEllip.Tests.Solvers;

public partial class InvarianceTests
{
    public static TheoryData<Form> EveryForm => [.. Forms.All];

    [Theory]
    [MemberData(nameof(EveryForm))]
    public void Scales_offsets_and_units_leave_a_known_minimiser_unchanged(Form form)
    {
        for (int seed = 0; seed < 120; seed++)
        {
            var random = new Random(seed);
            int n = random.Next(1, 25);
            DataMatrix a = DataMatrix.Dense(Fits.Sample(random, 3 * n, n, noise: 1).Rows);
            double[] minimiser = [.. Enumerable.Range(0, n).Select(_ => (0.05 + random.NextDouble() / 2) * (2 * random.Next(2) - 1))];
            double[] targets = [.. Enumerable.Range(0, a.Rows).Select(i => a.Dot(i, minimiser))];
            (double scale, double offset) = new[] { (1, 0), (1e12, 0), (1e-12, 0), (1, 1e6), (1e-12, 1e6) }[seed % 5];
            double[] units = [.. minimiser.Select(_ => seed % 2 == 0 ? 1 : Math.Pow(10, 12 * random.NextDouble() - 6))];
            double[] start = [.. units.Select(unit => seed % 3 == 0 ? 0 : unit * (random.NextDouble() - 0.5))];

            MinimizeResult result = Minimizer.Minimize(new RobustFitObjective(Rescale(a, units), targets, scale, offset).As(form), start);
            Check.Reaches([.. minimiser.Zip(units, (x, unit) => x * unit)], result, 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(EveryForm))]
    public void Scales_offsets_and_units_leave_a_curved_valley_solved(Form form)
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            double Power(int range) => Math.Pow(10, random.Next(-range, range + 1));
            double[] units = [Power(6), Power(6)];
            var objective = new ValleyObjective(units[0], units[1], Power(12), offset: seed % 2 * 1e6);
            Check.Reaches(units, Minimizer.Minimize(objective.As(form), [-1.2 * units[0], units[1]]), 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(EveryForm))]
    public void A_column_multiplied_by_1e8_divides_its_weight_by_1e8(Form form)
    {
        (double[,] rows, double[] y) = Fits.Sample(new Random(1), 300, 6, noise: 2);
        DataMatrix a = DataMatrix.Dense(rows);
        double[] units = [1, 1, 1e-8, 1, 1, 1];
        double[] plain = Minimizer.Minimize(new Fits.LogisticObjective(a, y, 0), new double[6]).Point;
        MinimizeResult scaled = Minimizer.Minimize(new Fits.LogisticObjective(Rescale(a, units), y, 0).As(form), new double[6]);
        Check.Reaches([.. plain.Zip(units, (w, unit) => w * unit)], scaled, 1e-7);
    }

    [Theory]
    [MemberData(nameof(EveryForm))]
    public void Separable_data_has_no_minimum_until_it_is_penalised(Form form)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            int n = 1 + seed % 7;
            (double[,] rows, double[] y) = Fits.Sample(new Random(seed), 40, n, noise: 0);
            Check.Status(MinimizeStatus.NoMinimum, Minimizer.Minimize(new Fits.LogisticObjective(DataMatrix.Dense(rows), y, 0).As(form), new double[n]));
            Check.Status(MinimizeStatus.Converged, Minimizer.Minimize(new Fits.LogisticObjective(DataMatrix.Dense(rows), y, 1e-14).As(form), new double[n]));
        }
    }

    /// <summary>The value is a difference of terms near 1, so around the minimiser it is rounding, which the size of x does not reveal.</summary>
    [Theory]
    [MemberData(nameof(EveryForm))]
    public void A_minimiser_with_zeros_and_cancelling_terms_is_recognised_from_any_distance(Form form)
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            int n = random.Next(1, 8);
            DataMatrix a = DataMatrix.Dense(Fits.Sample(random, 3 * n, n, noise: 1).Rows);
            double[] minimiser = [.. Enumerable.Range(0, n).Select(_ => seed % 2 * random.Next(2) * random.NextDouble())];
            double[] targets = [.. Enumerable.Range(0, a.Rows).Select(i => a.Dot(i, minimiser))];
            double distance = Math.Pow(10, -random.Next(20));
            double[] start = [.. minimiser.Select(x => x + distance * (random.NextDouble() - 0.5))];

            Check.Reaches(minimiser, Minimizer.Minimize(new CancellingObjective(a, targets, Math.Exp(0.3)).As(form), start), 1e-7);
        }
    }

    /// <summary>With an indicator for each of two groups and an intercept, the Hessian is singular whether or not there is a minimum.</summary>
    [Theory]
    [MemberData(nameof(EveryForm))]
    public void Redundant_columns_converge_unless_one_group_has_a_single_class(Form form)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            (double[,] rows, double[] y) = Fits.Sample(new Random(seed), 120, 5, noise: 3);
            for (int i = 0; i < y.Length; i++)
            {
                (rows[i, 3], rows[i, 4]) = i < 30 ? (1, 0) : (0, 1);
            }

            IObjective objective = new Fits.LogisticWithBiasObjective(DataMatrix.Dense(rows), y, 0).As(form);
            Check.Status(MinimizeStatus.Converged, Minimizer.Minimize(objective, new double[6]));
            y.AsSpan(0, 30).Fill(1);
            Check.Status(MinimizeStatus.NoMinimum, Minimizer.Minimize(objective, new double[6]));
        }
    }

    /// <summary>Adding one vector to the weights of every class changes nothing, so the Hessian is singular everywhere.</summary>
    [Theory]
    [MemberData(nameof(EveryForm))]
    public void Softmax_regression_converges_without_drifting_along_its_flat_directions(Form form)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var random = new Random(seed);
            DataMatrix a = DataMatrix.Dense(Fits.Sample(random, 200, 2 + seed, noise: 1).Rows);
            MinimizeResult result = Minimizer.Minimize(new SoftmaxObjective(a, random.GetItems([0, 1, 2], 200)).As(form), new double[3 * a.Columns]);
            Check.Status(MinimizeStatus.Converged, result);
            Assert.InRange(result.GradientNorm, 0, 1e-6);
            Assert.InRange(result.Point.Max(Math.Abs), 0, form == Form.GradientOnly ? 1e3 : 2);
        }
    }

    [Objective]
    private static double Softmax(ReadOnlySpan<double> w, DataMatrix a, int[] labels)
    {
        double sum = 0;
        Span<double> scores = stackalloc double[3];
        for (int i = 0; i < a.Rows; i++)
        {
            for (int k = 0; k < 3; k++)
                scores[k] = a.Dot(i, w.Slice(k * a.Columns, a.Columns));
            sum += ScalarMath.LogSumExp(scores) - scores[labels[i]];
        }

        return sum;
    }

    [Objective]
    private static double Cancelling(ReadOnlySpan<double> w, DataMatrix a, [Data] double[] y, [Data] double tangent)
    {
        double sum = 0;
        for (int i = 0; i < a.Rows; i++)
        {
            double r = a.Dot(i, w) - y[i];
            sum += Math.Exp(r + 0.3) - tangent * r - tangent;
        }

        return sum;
    }

    [Objective]
    private static double RobustFit(ReadOnlySpan<double> w, DataMatrix a, [Data] double[] y, [Data] double scale, [Data] double offset)
    {
        double sum = 0;
        for (int i = 0; i < a.Rows; i++)
            sum += Math.Sqrt(1 + Math.Pow(a.Dot(i, w) - y[i], 2));
        return scale * sum + offset;
    }

    [Objective]
    private static double Valley(double x, double y, [Data] double unitX, [Data] double unitY, [Data] double scale, [Data] double offset) =>
        scale * (Math.Pow(1 - x / unitX, 2) + 100 * Math.Pow(y / unitY - Math.Pow(x / unitX, 2), 2)) + offset;

    private static DataMatrix Rescale(DataMatrix a, double[] units) =>
        DataMatrix.Dense(a.Rows, a.Columns, Enumerable.Range(0, a.Rows * a.Columns).Select(k => a[k / a.Columns, k % a.Columns] / units[k % a.Columns]).ToArray());
}
