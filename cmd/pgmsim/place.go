package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"pgmsim/cmd/pgmsim/internal/place"
	"pgmsim/experiments"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/method"
	"pgmsim/internal/method/search"
	"pgmsim/internal/predict"
)

type placeFlags struct {
	problemFlags
	predictFlags
	configFlags
	methodName, format string
	nodes              []string
	curve, bound       bool
	drawing            output

	configName, objective string
	budget, jobs          int
}

func placeCommand() *cobra.Command {
	var f placeFlags
	cmd := &cobra.Command{
		Use:   "place [TOPOLOGY]",
		Short: "Choose where the repair servers go",
		Long: `Choose repair servers on a network's shortest-delay tree, and print the model's makespan.
Method optimal is exact under the model. Method search minimises what a simulation measures,
and method predicted a prediction of that, which is much faster.
With --config, the tree is that of its topology section, unless that is about another network than TOPOLOGY.`,
		Example: `  pgmsim place net.csv --method optimal --servers 10 --draw tree.svg
  pgmsim place net.csv --target 120ms --fixed 3,17 --forbid 5
  pgmsim place net.csv --curve --format csv
  pgmsim place Abilene.gml --source Chicago --loss 0.1%..2% --servers 3
  pgmsim place net.csv --method predicted --servers 10
  pgmsim place net.csv --today 3,17,18 --moves 2
  pgmsim place net.csv --method search --servers 10 --objective p99 --set protocol.profile=zeromq
  pgmsim place --config table4 --method longpath`,
		Args: needs("[TOPOLOGY]"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, optional(args, 0)) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.methodName, "method", "optimal",
		"how to choose: "+strings.Join(method.Names(), ", ")+", or the `name` of one of the config's programs")
	offerChoices(cmd, "method", method.Names())
	choiceFlag(cmd, &f.format, "format", "table", "output", "table", "csv", "json")
	nodesFlag(flags, &f.nodes, "nodes", "judge these servers, besides the sender, instead of choosing")
	flags.BoolVar(&f.curve, "curve", false, "give the makespan for each number of servers and each method")
	flags.BoolVar(&f.bound, "bound", false, "add the paper's LP bound, from GLPK's glpsol")
	f.drawing.addFlags(flags, "draw", "draw the tree and its servers in this .svg, .png or .pdf `file`")
	f.problemFlags.addFlags(cmd)
	f.predictFlags.addFlags(cmd)
	choiceFlag(cmd, &f.objective, "objective", "mean", "search, predicted: what to minimise",
		experiments.Objectives()...)
	flags.IntVar(&f.budget, "budget", 0, "search: `packets` to simulate (default 4 million, fewer on large trees)")
	flags.StringVar(&f.configName, "config", "",
		"the `config` whose topology, protocol, traffic and programs to use (default: Table 4's traffic)")
	f.configFlags.addFlags(flags)
	jobsFlag(cmd, &f.jobs)
	return cmd
}

const targetNote = "--target is for one packet. For a deadline on a whole file, " +
	"give a config traffic.size, and run pgmsim tune with a goal for finished_ms"

func (f *placeFlags) check(cmd *cobra.Command) error {
	return cmp.Or(
		f.problemFlags.check(cmd),
		f.checkPredicting(cmd),
		f.checkMethod(cmd),
		f.checkSets(),
		f.drawing.checkFigure(f.drawing.path != ""),
		contradict(cmd, "nodes", "method", "servers", "fixed", "forbid", "target", "curve"),
		contradict(cmd, "curve", "target", "draw", "bound"),
	)
}

func (f *placeFlags) checkMethod(cmd *cobra.Command) error {
	given := cmd.Flags().Changed
	m, isBuiltin := method.Named(f.methodName)
	hasCurve := isBuiltin && m.IsOfTheModel() || f.predicts()
	switch {
	case given("budget") && m.Name != method.Search:
		return badinput.Errorf("--budget is for simulation; add --method search, or leave it out")
	case given("objective") && !m.UsesScenario:
		return badinput.Errorf("--objective is for simulation or prediction; " +
			"add --method search or --method predicted, or leave it out")
	case !isBuiltin && !f.hasConfig():
		_, err := suggest.OneOf(f.methodName, method.Names()...)
		return fmt.Errorf("--method: %w (for one of your own, add --config)", err)
	case given("target") && (!hasCurve || m.IgnoresCount), f.curve && !hasCurve:
		return badinput.Errorf("--target and --curve need a method that follows the model, such as optimal or longpath")
	}
	return nil
}

func (f *placeFlags) checkSets() error {
	for _, set := range f.sets {
		if !place.TakesKey(set) {
			return badinput.Errorf("--set %s: place takes only a config's topology, links, traffic, protocol and "+
				"programs; use its own flags for the rest", badinput.Quote(set))
		}
		if place.SetsLinkBehaviour(set) {
			return badinput.Errorf("--set %s: place takes only a link's loss, delay and bandwidth; "+
				"for the rest, use pgmsim run with placement.method search", badinput.Quote(set))
		}
	}
	return nil
}

func (f *placeFlags) run(cmd *cobra.Command, path string) error {
	f.methodName = strings.ToLower(strings.TrimSpace(f.methodName))
	if cmd.Flags().Changed("today") && !cmd.Flags().Changed("method") {
		f.methodName = method.Predicted
		if search.NeedsSimulation(predict.Objective(f.objective)) {
			f.methodName = method.Search
		}
	}
	if err := f.check(cmd); err != nil {
		return err
	}
	p, m, err := f.loadProblem(cmd, path)
	if err != nil {
		return err
	}
	bar := newProgressBar(cmd, m.Name, false)
	p.Progress = func(share float64) { bar.show(share, "") }
	if f.curve {
		return f.printCurve(cmd, p, bar)
	}
	found, err := f.choose(cmd, p, m)
	bar.clear()
	if err != nil {
		return err
	}
	say(cmd, found.Note)
	if cmd.Flags().Changed("target") {
		say(cmd, targetNote)
	}
	if err := found.CheckFinite(); err != nil {
		return about(cmp.Or(path, f.configName), err)
	}
	if err := f.addPrediction(cmd, found); err != nil {
		return err
	}
	a := answer{Answer: found, wantsBound: f.bound}
	if f.bound {
		a.bound, err = f.solveBound(cmd, found)
		if err != nil {
			return err
		}
	}
	a.print(cmd.OutOrStdout(), f.format)
	if f.drawing.path == "" {
		return nil
	}
	return f.drawing.write(cmd, func(w io.Writer) error { return found.Figure().WriteAs(w, f.drawing.path) })
}

func (f *placeFlags) choose(cmd *cobra.Command, p *place.Problem, m method.Method) (*place.Answer, error) {
	given := cmd.Flags().Changed
	if m.Name == method.Search {
		defer tuneCollector(batchGrowthPct)()
	}
	switch {
	case given("nodes"):
		nodes, err := p.Tree.FindAll(f.nodes)
		if err != nil {
			return nil, about("--nodes", err)
		}
		return p.Judge(nodes)
	case given("today"):
		return f.change(cmd, p, m)
	case given("target-bytes"):
		return p.FewestPredicted(cmd.Context(), f.targetBytes)
	case given("target") && f.predicts():
		return p.FewestPredicted(cmd.Context(), f.targetMs)
	}
	return p.Choose(cmd.Context(), m)
}

func (f *placeFlags) solveBound(cmd *cobra.Command, a *place.Answer) (*float64, error) {
	mip, err := a.BoundingMIP()
	if err != nil {
		return nil, err
	}
	return f.solve(cmd, "LP bound", mip.Bound)
}
