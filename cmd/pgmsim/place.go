package main

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"pgmsim/cmd/pgmsim/internal/place"
	"pgmsim/experiments"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/chart"
	"pgmsim/pgm"
	"pgmsim/placement"
)

type placeFlags struct {
	problemFlags
	method, format string
	nodes          []string
	curve, bound   bool
	drawing        output

	predictFlags

	config, objective string
	sets              []string
	budget, jobs      int
	conditions        pgm.Scenario // from config and sets
}

func placeCommand() *cobra.Command {
	var f placeFlags
	cmd := &cobra.Command{
		Use:   "place TOPOLOGY",
		Short: "Choose where the repair servers go",
		Long: `Choose repair servers on a network's shortest-delay tree, and print the model's makespan.
Method optimal is exact under the model. Method search minimises what a simulation measures,
and method predicted a prediction of that, which is much faster.`,
		Example: `  pgmsim place net.csv --method optimal --servers 10 --draw tree.svg
  pgmsim place net.csv --target 120ms --fixed 3,17 --forbid 5
  pgmsim place net.csv --curve --format csv
  pgmsim place Abilene.gml --source Chicago --loss 0.1%..2% --servers 3
  pgmsim place net.csv --method predicted --servers 10
  pgmsim place net.csv --today 3,17,18 --moves 2
  pgmsim place net.csv --method search --servers 10 --objective p99 --set protocol.profile=zeromq`,
		Args: needs("TOPOLOGY"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	choiceFlag(cmd, &f.method, "method", "optimal", "how to choose", experiments.Methods()...)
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
	flags.StringVar(&f.config, "config", "",
		"the `config` whose protocol and traffic to use (default: Table 4's traffic, profile local)")
	setFlag(flags, &f.sets)
	jobsFlag(cmd, &f.jobs)
	return cmd
}

func (f *placeFlags) check(cmd *cobra.Command) error {
	return cmp.Or(
		f.checkPredicting(cmd),
		f.checkMethod(cmd),
		f.checkSets(),
		f.checkDrawing(),
		contradict(cmd, "nodes", "method", "servers", "fixed", "forbid", "target", "curve"),
		contradict(cmd, "curve", "target", "draw", "bound"),
		f.drawing.check(),
	)
}

func (f *placeFlags) checkMethod(cmd *cobra.Command) error {
	searches := f.method == place.BySearch
	if cmd.Flags().Changed("budget") && !searches {
		return badinput.Errorf("--budget is for simulation; add --method search, or leave it out")
	}
	if cmd.Flags().Changed("objective") && !searches && f.method != place.ByPrediction {
		return badinput.Errorf("--objective is for simulation or prediction; " +
			"add --method search or --method predicted, or leave it out")
	}
	for _, flag := range []string{"config", "set"} {
		if cmd.Flags().Changed(flag) && !f.needsConditions() {
			return badinput.Errorf("--%s is for simulation or prediction; "+
				"add --method search, --method predicted or --predict, or leave it out", flag)
		}
	}
	followsModel := !searches && f.method != "none" && f.method != "all"
	if cmd.Flags().Changed("target") && !followsModel || f.curve && searches {
		return badinput.Errorf("--target and --curve need a method that follows the model; use optimal or a heuristic")
	}
	return nil
}

func (f *placeFlags) checkSets() error {
	for _, set := range f.sets {
		if !place.IsCondition(set) {
			return badinput.Errorf("--set %s: place takes only traffic, protocol and the link settings from a config; "+
				"use its own flags for the rest", badinput.Quote(set))
		}
	}
	return nil
}

func (f *placeFlags) checkDrawing() error {
	if f.drawing.path != "" && !chart.CanWrite(f.drawing.path) {
		return badinput.Errorf("--draw: cannot tell the format of %s; end its name in .svg, .png or .pdf",
			f.drawing.path)
	}
	return nil
}

func (f *placeFlags) run(cmd *cobra.Command, path string) error {
	if cmd.Flags().Changed("today") && !cmd.Flags().Changed("method") {
		f.method = place.ByPrediction
	}
	if err := f.check(cmd); err != nil {
		return err
	}
	if err := f.loadConditions(cmd); err != nil {
		return err
	}
	p, err := f.load(cmd, path)
	if err != nil {
		return err
	}
	if f.curve && f.method == place.ByPrediction {
		return f.printPredictedCurve(cmd, p)
	}
	if f.curve {
		return f.printCurve(cmd, p)
	}
	found, err := f.choose(cmd, p)
	if err != nil {
		return err
	}
	say(cmd, found.Note)
	if err := found.CheckFinite(); err != nil {
		return about(path, err)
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

func (f *placeFlags) needsConditions() bool {
	return f.method == place.BySearch || f.method == place.ByPrediction || f.predict
}

// loadConditions reads the protocol and the traffic. They set the interval, unless --interval sets their rate.
func (f *placeFlags) loadConditions(cmd *cobra.Command) error {
	if !f.needsConditions() {
		return nil
	}
	givenMs := 0.0
	if cmd.Flags().Changed("interval") {
		givenMs = f.intervalMs
	}
	conditions, notes, err := place.Conditions(f.config, f.sets, givenMs)
	if err != nil {
		return err
	}
	for _, note := range notes {
		say(cmd, note)
	}
	f.conditions = conditions
	f.intervalMs = conditions.Traffic.IntervalMs()
	return nil
}

func (f *placeFlags) choose(cmd *cobra.Command, p *place.Problem) (*place.Answer, error) {
	if f.method == place.BySearch {
		return f.search(cmd, p)
	}
	if f.method == place.ByPrediction {
		return f.chooseByPrediction(cmd, p)
	}
	if !cmd.Flags().Changed("nodes") {
		return p.Choose(placement.Method(f.method))
	}
	nodes, err := p.Tree.FindAll(f.nodes)
	if err != nil {
		return nil, about("--nodes", err)
	}
	return p.Judge(nodes)
}

func (f *placeFlags) search(cmd *cobra.Command, p *place.Problem) (*place.Answer, error) {
	restore := tuneCollector(batchGrowthPct)
	defer restore()
	bar := newProgressBar(cmd, "search", false)
	defer bar.clear()
	return p.Search(cmd.Context(), experiments.SearchRequest{
		Scenario:      f.conditions,
		Objective:     experiments.Objective(f.objective),
		BudgetPackets: f.budget,
		Workers:       f.jobs,
		Progress:      func(share float64) { bar.show(share, "") },
	})
}

func (f *placeFlags) solveBound(cmd *cobra.Command, a *place.Answer) (*float64, error) {
	mip, err := a.BoundingMIP()
	if err != nil {
		return nil, err
	}
	return f.solve(cmd, "LP bound", mip.Bound)
}
