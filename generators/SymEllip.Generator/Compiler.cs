using SymEllip.Generator.Analysis;
using SymEllip.Generator.Differentiation;
using SymEllip.Generator.Emission;
using SymEllip.Generator.Ir;
using SymEllip.Generator.Rewriting;

namespace SymEllip.Generator;

/// <summary>The stages after lowering: analyse and rewrite, differentiate, rewrite, emit.</summary>
internal static class Compiler
{
    /// <summary>The text of the generated file.</summary>
    public static string Compile(ObjectiveModel model)
    {
        Findings findings = Optimiser.Run(model.Program, k => "this." + MethodWriter.FieldOf(model.Data[k]));
        var (programs, hasSmallTerms) = Derivatives.Of(findings);
        return new ClassWriter(model, findings, programs.ConvertAll(program => new Sweep(program.Method, program.Sweep)), hasSmallTerms).Write();
    }
}
