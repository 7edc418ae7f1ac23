package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pgmsim/experiments"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/writers/chart"
	"pgmsim/pgm"
	"pgmsim/placement"
)

type placeFlags struct {
	problemFlags
	method, format string
	nodes          []string
	curve, bound   bool
	drawing        output

	config, objective string
	sets              []string
	budget, jobs      int
}

func placeCommand() *cobra.Command {
	var f placeFlags
	cmd := &cobra.Command{
		Use:   "place TOPOLOGY",
		Short: "Choose where the repair servers go",
		Long: `Choose repair servers on a network's shortest-delay tree, and print the model's makespan.
Method optimal is exact under the model. Method search minimises what a simulation measures.`,
		Example: `  pgmsim place net.csv --method optimal --servers 10 --draw tree.svg
  pgmsim place net.csv --target 120ms --fixed 3,17 --forbid 5
  pgmsim place net.csv --curve --format csv
  pgmsim place Abilene.gml --source Chicago --loss 0.1%..2% --servers 3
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
	f.drawing.addFlags(flags, "draw", "draw the tree and its servers in this .svg or .png `file`")
	f.addFlags(cmd)
	choiceFlag(cmd, &f.objective, "objective", "mean", "search: what to minimise", "mean", "p99", "traffic")
	flags.IntVar(&f.budget, "budget", 0, "search: `packets` to simulate (default 4 million, fewer on large trees)")
	flags.StringVar(&f.config, "config", "", "search: the `config` whose protocol and traffic to use (default: Table 4's traffic, profile local)")
	setFlag(flags, &f.sets)
	jobsFlag(cmd, &f.jobs)
	return cmd
}

func (f *placeFlags) check(cmd *cobra.Command) error {
	for _, flag := range []string{"objective", "budget", "config", "set"} {
		if cmd.Flags().Changed(flag) && f.method != "search" {
			return badinput.Errorf("--%s is for simulation; add --method search, or leave it out", flag)
		}
	}
	if (f.method == "search" || f.method == "none" || f.method == "all") && cmd.Flags().Changed("target") || f.method == "search" && f.curve {
		return badinput.Errorf("--target and --curve need a method that follows the model; use optimal or a heuristic")
	}
	for _, set := range f.sets {
		used := []string{"traffic", "protocol", "topology.queue", "topology.burst_length", "topology.upstream_loss"}
		if !slices.ContainsFunc(used, func(prefix string) bool { return strings.HasPrefix(set, prefix) }) {
			return badinput.Errorf("--set %s: place takes only traffic, protocol and the link settings from a config; use its own flags for the rest", badinput.Quote(set))
		}
	}
	if ext := strings.ToLower(filepath.Ext(f.drawing.path)); f.drawing.path != "" && ext != ".svg" && ext != ".png" {
		return badinput.Errorf("--draw: cannot tell the format of %s; end its name in .svg or .png", f.drawing.path)
	}
	return cmp.Or(contradict(cmd, "nodes", "method", "servers", "fixed", "forbid", "target", "curve"), contradict(cmd, "curve", "target", "draw", "bound"), f.drawing.check())
}

func (f *placeFlags) run(cmd *cobra.Command, path string) error {
	conditions, err := f.conditions(cmd)
	if err = cmp.Or(f.check(cmd), err); err != nil {
		return err
	}
	p, err := f.load(cmd, path)
	if err != nil {
		return err
	}
	if f.curve {
		return f.printCurve(cmd, p)
	}
	a := &answer{problem: p, method: f.method}
	if err := f.choose(cmd, a, conditions); err != nil {
		return err
	}
	if a.makespanMs, a.slowest = p.model.MakespanMs(a.servers); math.IsInf(a.makespanMs, 0) {
		return badinput.Errorf("%s: the path to %s loses so much that its expected delay overflows; allow more servers", path, badinput.Quote(p.tree.ID(a.slowest)))
	}
	if f.bound {
		if err := a.addBound(cmd); err != nil {
			return err
		}
	}
	a.print(cmd.OutOrStdout(), f.format)
	return f.draw(cmd, a)
}

// conditions are the search's protocol and traffic. They set the interval, unless --interval sets their rate.
func (f *placeFlags) conditions(cmd *cobra.Command) (s pgm.Scenario, err error) {
	if f.method != "search" {
		return s, nil
	}
	e, err := experiments.Load(cmp.Or(f.config, "table4"), f.sets...)
	if err == nil {
		s, err = e.Conditions()
	}
	if err == nil && cmd.Flags().Changed("interval") {
		s.Traffic.RateBps = float64(s.Traffic.PacketBytes) * 8e3 / f.intervalMs
	}
	f.intervalMs = s.Traffic.IntervalMs()
	return s, err
}

func (f *placeFlags) choose(cmd *cobra.Command, a *answer, conditions pgm.Scenario) (err error) {
	r := &a.request
	r.Method = placement.Method(f.method)
	switch {
	case cmd.Flags().Changed("nodes"):
		r.Method, a.method = placement.None, "nodes"
		r.Fixed, err = a.tree.FindAll(f.nodes)
		err = about("--nodes", err)
	case a.hasTarget:
		r.Servers, err = a.model.Fewest(*r, f.targetMs)
	}
	if err != nil {
		return err
	}
	if f.method == "search" {
		err = f.search(cmd, a, conditions)
	} else {
		a.servers, err = a.model.Place(*r)
	}
	if err == nil && len(a.servers) < r.Servers && r.Method != placement.None && r.Method != placement.All {
		say(cmd, fmt.Sprintf("the tree has room for %d servers, not %d, so every candidate gets one", len(a.servers), r.Servers))
	}
	return err
}

func (f *placeFlags) search(cmd *cobra.Command, a *answer, s pgm.Scenario) (err error) {
	defer collectLessOften()()
	bar := newProgressBar(cmd, "search", false)
	defer bar.clear()
	s.Tree, s.Seed, a.objective = a.tree, f.values.Seed, f.objective
	a.found, err = experiments.Search(cmd.Context(), experiments.SearchRequest{
		Scenario: s, Servers: a.request.Servers, Fixed: a.request.Fixed, Forbidden: a.request.Forbidden,
		Objective: experiments.Objective(f.objective), BudgetPackets: f.budget, Workers: f.jobs,
		Progress: func(share float64) { bar.show(share, "") },
	})
	if err == nil {
		a.servers = a.found.Servers
	}
	return err
}

func (f *placeFlags) draw(cmd *cobra.Command, a *answer) error {
	if f.drawing.path == "" {
		return nil
	}
	title := fmt.Sprintf("%s: %d servers, model makespan %.1f ms", a.method, len(a.servers), a.makespanMs)
	figure := chart.Tree(title, chart.Sketch(a.tree, a.servers, a.model.DelaysMs(a.servers)))
	return f.drawing.write(cmd, func(w io.Writer) error {
		if strings.EqualFold(filepath.Ext(f.drawing.path), ".png") {
			return figure.WritePNG(w)
		}
		_, err := w.Write(figure.SVG())
		return err
	})
}
