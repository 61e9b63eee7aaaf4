namespace SymEllip.Generator.Analysis.Convexity;

/// <summary>
/// Searches for a proof. A claim may rest on itself, because the rules lead back to it only through an earlier
/// iteration or an earlier store, which makes that an induction.
/// </summary>
internal static class Prover
{
    /// <summary>The tests of the data under which <paramref name="goal"/> holds, or null if no proof is found.</summary>
    public static List<DataCheck>? Prove(Claim goal, Func<Claim, IEnumerable<Rule>> rulesFor)
    {
        var root = new Node();
        var nodes = new Dictionary<Claim, Node> { [goal] = root };
        var open = new Stack<Claim>([goal]);
        while (open.Count > 0 && !root.HasFailed)
        {
            Claim claim = open.Pop();
            Node node = nodes[claim];
            node.Rules.AddRange(rulesFor(claim).Where(rule => !Array.Exists(rule.Premises, premise => nodes.TryGetValue(premise, out Node known) && known.HasFailed)));
            foreach (Rule rule in node.Rules)
            {
                foreach (Claim premise in rule.Premises)
                {
                    if (!nodes.TryGetValue(premise, out Node needed))
                    {
                        nodes[premise] = needed = new Node();
                        open.Push(premise);
                    }

                    needed.Dependents.Add((node, rule));
                }
            }

            if (node.Rules.Count == 0)
            {
                Fail(node);
            }
        }

        return root.HasFailed ? null : Checks(root, nodes);
    }

    private static void Fail(Node first)
    {
        var failed = new Stack<Node>([first]);
        while (failed.Count > 0)
        {
            Node node = failed.Pop();
            node.HasFailed = true;
            foreach (var (dependent, rule) in node.Dependents)
            {
                if (dependent.Rules.Remove(rule) && dependent.Rules.Count == 0)
                {
                    failed.Push(dependent);
                }
            }
        }
    }

    /// <summary>Follows the first rule that is left for each claim.</summary>
    private static List<DataCheck> Checks(Node root, Dictionary<Claim, Node> nodes)
    {
        var (checks, seen, work) = (new List<DataCheck>(), new HashSet<Node> { root }, new Stack<Node>([root]));
        while (work.Count > 0)
        {
            Rule rule = work.Pop().Rules[0];
            if (rule.Check is { } check)
            {
                checks.Add(check);
            }

            foreach (Node premise in rule.Premises.Select(claim => nodes[claim]).Where(seen.Add))
            {
                work.Push(premise);
            }
        }

        return checks;
    }

    private sealed class Node
    {
        public List<Rule> Rules { get; } = [];

        public List<(Node Node, Rule Rule)> Dependents { get; } = [];

        public bool HasFailed { get; set; }
    }
}
