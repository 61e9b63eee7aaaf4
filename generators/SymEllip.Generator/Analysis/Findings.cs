using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Analysis;

/// <summary>An objective that is ready to differentiate, and what is proved of it. All the programs have the same parameters.</summary>
/// <param name="Program">The objective, simplified and stabilised.</param>
/// <param name="IsQuadratic">Whether it is a polynomial of degree at most 2.</param>
/// <param name="WrongSigns">If it is convex given the signs of its data: a program that counts the wrong signs, without reading the point.</param>
/// <param name="Squares">If it is a weighted sum of squares: the objective with each of them an <see cref="Ops.Residual"/>.</param>
/// <param name="Dimension">If the data fixes the length of the point: a program that yields it, without reading the point or throwing.</param>
internal sealed record Findings(Program Program, bool IsQuadratic, Program? WrongSigns, Program? Squares, Program? Dimension);
