package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"pgmsim/experiments"
	"pgmsim/internal/base/csvtext"
)

// An answer is what place found.
type answer struct {
	*problem
	method     string
	servers    []int
	makespanMs float64
	slowest    int

	boundUnit string // empty unless a bound was asked for
	bound     *float64
	objective string
	found     *experiments.Found
}

func (a *answer) addBound(cmd *cobra.Command) error {
	relaxed := *a.problem
	if relaxed.request.Servers = len(a.servers); a.method == "nodes" {
		relaxed.request.Fixed = nil
	}
	mip, unit, err := relaxed.mip()
	if err == nil {
		a.boundUnit = unit
		a.bound, err = a.solve(cmd, "LP bound", mip.Bound)
	}
	return err
}

type stop struct {
	Node     string  `json:"node"`
	IsServer bool    `json:"is_server"`
	DelayMs  float64 `json:"model_delay_ms"`
	node     int
}

func (a *answer) slowestPath() (path []stop) {
	delaysMs := a.model.DelaysMs(a.servers)
	for _, v := range append(slices.Collect(a.tree.Up(a.slowest)), 0) {
		path = append(path, stop{a.tree.ID(v), slices.Contains(a.servers, v), delaysMs[v], v})
	}
	slices.Reverse(path)
	return path
}

func (a *answer) print(w io.Writer, format string) {
	switch format {
	case "json":
		a.printJSON(w)
	case "csv":
		head := []string{"method", "server", "makespan_ms", "floor_ms", "slowest_receiver"}
		row := []string{a.method, "", fmt.Sprintf("%.6f", a.makespanMs), fmt.Sprintf("%.6f", a.model.FloorMs()), a.tree.ID(a.slowest)}
		if a.bound != nil {
			head, row = append(head, "lp_bound_"+a.boundUnit), append(row, fmt.Sprintf("%.6f", *a.bound))
		}
		for _, g := range a.gains() {
			head = append(head, "gain_over_"+g.Over+"_pct", "noise_over_"+g.Over+"_pct")
			row = append(row, fmt.Sprintf("%.6f", g.Percent), fmt.Sprintf("%.6f", g.NoisePercent))
		}
		fmt.Fprint(w, csvtext.Row(head...))
		for _, row[1] = range idsOf(a.tree, a.servers) {
			fmt.Fprint(w, csvtext.Row(row...))
		}
	default:
		a.printTable(w)
	}
}

func (a *answer) printTable(w io.Writer) {
	names := make([]string, len(a.servers))
	for i, v := range a.servers {
		names[i] = named(a.tree, v)
	}
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(out, "tree\t%d nodes: the sender, %d candidates, %d receivers\n", a.tree.Len(), len(a.tree.Candidates()), len(a.tree.Receivers()))
	fmt.Fprintf(out, "method\t%s\nservers (%d)\t%s\n", a.method, len(names), strings.Join(names, ", "))
	fmt.Fprintf(out, "makespan\t%.4f ms, the slowest receiver's expected delay\n", a.makespanMs)
	fmt.Fprintf(out, "floor\t%.4f ms, with a server on every candidate\n", a.model.FloorMs())
	if a.boundUnit != "" {
		fmt.Fprintf(out, "LP bound\t%s\n", showSolved(a.bound, a.boundUnit))
	}
	fmt.Fprint(out, "\nslowest path\trole\tlink ms\tlink loss\texpected ms\n")
	for _, s := range a.slowestPath() {
		role, link := "router", a.tree.Link(s.node)
		switch {
		case s.node == 0:
			fmt.Fprintf(out, "%s\tsender\t\t\t0\n", named(a.tree, 0))
			continue
		case s.IsServer:
			role = "server"
		case s.node == a.slowest:
			role = "receiver"
		}
		fmt.Fprintf(out, "%s\t%s\t%.3f\t%.4g\t%.3f\n", named(a.tree, s.node), role, link.DelayMs, link.Loss, s.DelayMs)
	}
	if a.found != nil {
		heading := map[string]string{"mean": "mean per-packet makespan, ms", "p99": "p99 per-packet makespan, ms", "traffic": "repair bytes a packet"}[a.objective]
		fmt.Fprintf(out, "\non %d fresh seeds\t%s\tgain of the search (± 95%% paired interval)\nsearch\t%.1f\t\n", a.found.Seeds, heading, a.found.Value)
	}
	for _, g := range a.gains() {
		fmt.Fprintf(out, "%s\t%.1f\t%+.1f%% ± %.1f%s\n", g.Over, g.Value, g.Percent, g.NoisePercent, map[bool]string{true: " (within noise)"}[g.WithinNoise])
	}
	_ = out.Flush()
}

type gain struct {
	Over         string  `json:"over"`
	Value        float64 `json:"value"`
	Percent      float64 `json:"gain_pct"`
	NoisePercent float64 `json:"ci95_pct"`
	WithinNoise  bool    `json:"within_noise"`
}

func (a *answer) gains() (gains []gain) {
	if a.found != nil {
		for _, g := range a.found.Gains {
			gains = append(gains, gain{string(g.Over), g.Value, g.Percent, g.NoisePercent, g.WithinNoise()})
		}
	}
	return gains
}

func (a *answer) printJSON(w io.Writer) {
	type search struct {
		Objective    string  `json:"objective"`
		Value        float64 `json:"value"`
		Seeds        int     `json:"judging_seeds"`
		SpentPackets int     `json:"simulated_packets"`
		Gains        []gain  `json:"gains"`
	}
	doc := struct {
		Method       string   `json:"method"`
		Servers      []string `json:"servers"`
		MakespanMs   float64  `json:"makespan_ms"`
		FloorMs      float64  `json:"floor_ms"`
		Slowest      string   `json:"slowest_receiver"`
		Path         []stop   `json:"slowest_path"`
		BoundMs      *float64 `json:"lp_bound_ms,omitempty"`
		BoundServers *float64 `json:"lp_bound_servers,omitempty"`
		Search       *search  `json:"search,omitempty"`
	}{Method: a.method, Servers: idsOf(a.tree, a.servers), MakespanMs: a.makespanMs, FloorMs: a.model.FloorMs(), Slowest: a.tree.ID(a.slowest), Path: a.slowestPath()}
	if doc.BoundMs = a.bound; a.hasTarget {
		doc.BoundMs, doc.BoundServers = nil, a.bound
	}
	if a.found != nil {
		doc.Search = &search{a.objective, a.found.Value, a.found.Seeds, a.found.SpentPackets, a.gains()}
	}
	printJSON(w, doc)
}

// printJSON takes only finite numbers, so it can fail only in writing, which execute reports.
func printJSON[T any](w io.Writer, doc T) {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	_ = encoder.Encode(doc)
}
