namespace SymEllip.Samples.CurveFit;

internal static partial class Models
{
    /// <summary>A signal that decays towards a constant background.</summary>
    public static double Decay(double t, double amplitude, double rate, double background) => amplitude * Math.Exp(-rate * t) + background;

    [Objective]
    public static double SquaredError(double amplitude, double rate, double background, [Data] double[] t, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < t.Length; i++)
            sum += Math.Pow(y[i] - Decay(t[i], amplitude, rate, background), 2);
        return sum;
    }
}
