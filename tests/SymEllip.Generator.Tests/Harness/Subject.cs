using System.Linq.Expressions;
using System.Reflection;
using SymEllip.Generator.Tests.Reference;

namespace SymEllip.Generator.Tests.Harness;

/// <summary>One objective in its three forms: the method as written, its hyper-dual twin, and the generated class.</summary>
internal sealed class Subject
{
    public const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance | BindingFlags.DeclaredOnly;

    private readonly Form<double> original;
    private readonly Lazy<Form<Hyper>> twin;
    private readonly MethodInfo method;
    private readonly Role[] roles;

    public Subject(Build build, MethodInfo method)
    {
        roles = [.. method.GetParameters().Select(RoleOf)];
        this.method = method;
        original = new Form<double>(Closed(method.DeclaringType!), method.Name, roles);
        twin = new(() => new Form<Hyper>(Closed(build.TwinAssembly.GetType(method.DeclaringType!.FullName!)!), method.Name, roles));
        MarksResiduals = build.Sources.Any(source =>
            source.Contains(Twin.ResidualMark, StringComparison.Ordinal) && source.Contains(method.DeclaringType!.Name, StringComparison.Ordinal));
    }

    private enum Role
    {
        Data,
        Scalar,
        Vector,
    }

    public bool MarksResiduals { get; }

    public static Type GeneratedFor(MethodInfo method) => Closed(
        method.DeclaringType!.GetNestedType(method.Name + "Objective", Declared)
        ?? throw new CheckFailure("No class was generated", method.Name));

    public static ISecondOrderObjective Construct(Type generated, object?[] data)
    {
        ConstructorInfo constructor = generated.GetConstructors(Declared).Single(candidate => !candidate.IsStatic);
        Type[] types = [.. constructor.GetParameters().Select(parameter => parameter.ParameterType)];
        object?[] arguments = [.. data.Select((item, k) => item is Array && types[k].IsValueType ? Activator.CreateInstance(types[k], [item]) : item)];
        return (ISecondOrderObjective)constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, arguments, null);
    }

    public Instance WithData(Sizes sizes, int seed, int? threads = null)
    {
        object?[] data = original.MakeData(sizes, seed);
        var twinData = new Lazy<object?[]>(() => twin.Value.MakeData(sizes, seed));
        int dimension = roles.Sum(role => role switch { Role.Scalar => 1, Role.Vector => sizes.N, _ => 0 });
        return new Instance(new(Create), dimension, x => original.Call(data, x), x => twin.Value.Call(twinData.Value, x), MarksResiduals);

        ISecondOrderObjective Create()
        {
            var objective = Construct(GeneratedFor(method), [.. data.Where(item => item is not null)]);
            if (threads is not null)
            {
                objective.GetType().GetProperty("MaxDegreeOfParallelism")!.SetValue(objective, threads);
            }

            return objective;
        }
    }

    private static Type Closed(Type type) =>
        type.IsGenericTypeDefinition ? type.MakeGenericType([.. type.GetGenericArguments().Select(_ => typeof(int))]) : type;

    private static Role RoleOf(ParameterInfo parameter)
    {
        Type type = parameter.ParameterType.IsByRef ? parameter.ParameterType.GetElementType()! : parameter.ParameterType;
        return parameter.IsDefined(typeof(DataAttribute)) ? Role.Data
            : type == typeof(double) ? Role.Scalar
            : type == typeof(double[]) || type == typeof(ReadOnlySpan<double>) ? Role.Vector
            : Role.Data;
    }

    /// <summary>The method in one kind of number. Its arguments are the instance and then the parameters, with arrays for spans.</summary>
    private sealed class Form<T>
    {
        private readonly MethodInfo method;
        private readonly Role[] roles;
        private readonly Func<object?[], T> invoke;

        public Form(Type container, string name, Role[] roles)
        {
            this.roles = roles;
            method = container.GetMethods(Declared).Single(candidate => candidate.Name == name && candidate.IsDefined(typeof(ObjectiveAttribute)));

            // Reflection cannot pass a span.
            ParameterExpression arguments = Expression.Parameter(typeof(object[]));
            invoke = Expression.Lambda<Func<object?[], T>>(
                Expression.Call(method.IsStatic ? null : Argument(container, 0), method, method.GetParameters().Select(p => Argument(p.ParameterType, p.Position + 1))),
                arguments).Compile();

            Expression Argument(Type type, int position) => type switch
            {
                { IsByRef: true } => Argument(type.GetElementType()!, position),
                { IsByRefLike: true } => Expression.Convert(Argument(type.GenericTypeArguments[0].MakeArrayType(), position), type),
                _ => Expression.Convert(Expression.ArrayIndex(arguments, Expression.Constant(position)), type),
            };
        }

        public object?[] MakeData(Sizes sizes, int seed)
        {
            var sample = new SampleData(sizes, seed);
            return
            [
                method.IsStatic ? null : sample.Make(method.DeclaringType!, "this"),
                .. method.GetParameters().Select(p => roles[p.Position] == Role.Data ? sample.Make(p.ParameterType, p.Name!) : null),
            ];
        }

        public T Call(object?[] data, T[] x)
        {
            object?[] arguments = [.. data];
            int length = x.Length - roles.Count(role => role == Role.Scalar);
            for (int k = 0, next = 0; k < roles.Length; k++)
            {
                arguments[k + 1] = roles[k] switch
                {
                    Role.Scalar => x[next++],
                    Role.Vector => x[next..(next += length)],
                    _ => data[k + 1],
                };
            }

            return invoke(arguments);
        }
    }
}

/// <summary>A <see cref="Subject"/> with its data.</summary>
internal sealed record Instance(
    Lazy<ISecondOrderObjective> Generated, int Dimension, Func<double[], double> Method, Func<Hyper[], Hyper> Twin, bool MarksResiduals)
{
    public ISecondOrderObjective Objective => Generated.Value;
}
