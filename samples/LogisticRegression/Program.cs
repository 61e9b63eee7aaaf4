using System.Runtime.InteropServices;
using SymEllip;
using SymEllip.IO;
using SymEllip.Samples;
using SymEllip.Samples.LogisticRegression;

return Terminal.Run(Settings.Command(Run), args);

static int Run(Settings settings)
{
    if (settings.L1 > 0 && settings.Method != MinimizeMethod.AcceleratedEllipcenters)
        throw new ArgumentException($"--l1 works only with the default method, not with {settings.Method}.");
    if (settings is { Method: MinimizeMethod.Nesterov, Mu: 0 })
        throw new ArgumentException("--method Nesterov needs --mu above 0.");

    var data = Dataset.Read(settings.File, settings.Table, new LibSvmOptions { Targets = TargetKind.TwoClasses });
    if (data.IndexBase is not null && settings.Table is ({ Label: not null } or { IgnoredColumns.Count: > 0 }))
        throw new ArgumentException($"--label and --ignore name a table's columns, but {settings.File} is a LIBSVM file.");
    if (data.Features.Columns == 0)
        throw new ArgumentException($"{settings.File} has labels but no features.");

    using var interruption = new CancellationTokenSource();
    using var ctrlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, StopEarly);
    using var termination = PosixSignalRegistration.Create(PosixSignal.SIGTERM, StopEarly);

    if (!settings.Json)
        Report.PrintData(settings.File, data);
    Fit fit = Report.WithProgress(progress => Fit.Of(data, settings, progress, interruption.Token));
    if (settings.Json)
        Report.PrintJson(fit);
    else
        Report.Print(fit);
    if (settings.Plot is { } plot)
        Picture.Save(fit, plot.FullName);
    return fit.Result.Status == MinimizeStatus.Cancelled ? 130 : 0;

    // The first signal ends the fit, and a second the process.
    void StopEarly(PosixSignalContext signal)
    {
        signal.Cancel = !interruption.IsCancellationRequested;
        interruption.Cancel();
    }
}
