package main

import (
	"math"

	"github.com/spf13/cobra"

	"pgmsim/internal/base/badinput"
	"pgmsim/placement"
	"pgmsim/topology"
)

// problemFlags describe a placement problem, for place and for export mip.
type problemFlags struct {
	networkFlags
	servers                           int
	fixed, forbidden                  []string
	intervalMs, targetMs, timeLimitMs float64
}

func (f *problemFlags) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.IntVar(&f.servers, "servers", 10, "number of servers, the sender and the fixed ones included")
	timeFlag(flags, &f.targetMs, "target", "", "find the fewest servers that reach this model makespan")
	nodesFlag(flags, &f.fixed, "fixed", "servers that exist already, as in 3,17")
	nodesFlag(flags, &f.forbidden, "forbid", "nodes that cannot host a server")
	timeFlag(flags, &f.intervalMs, "interval", "16ms", "time between packets")
	timeFlag(flags, &f.timeLimitMs, "time-limit", "60s", "how long each call of GLPK may take")
	f.addReceiversFlag(flags)
	f.addReadFlags(cmd)
}

type problem struct {
	*problemFlags
	tree      *topology.Tree
	model     *placement.Model
	request   placement.Request
	hasTarget bool
}

func (f *problemFlags) load(cmd *cobra.Command, path string) (p *problem, err error) {
	if err := contradict(cmd, "target", "servers"); err != nil {
		return nil, err
	}
	if f.servers < 1 {
		return nil, badinput.Errorf("--servers counts the sender, so it must be 1 or more")
	}
	p = &problem{problemFlags: f, request: placement.Request{Servers: f.servers, Seed: f.values.Seed}, hasTarget: cmd.Flags().Changed("target")}
	if p.tree, err = f.networkFlags.load(cmd, path); err != nil {
		return nil, err
	}
	if p.request.Fixed, err = p.tree.FindAll(f.fixed); err != nil {
		return nil, about("--fixed", err)
	}
	if p.request.Forbidden, err = p.tree.FindKept(f.forbidden); err != nil {
		return nil, about("--forbid", err)
	}
	p.model = placement.NewModel(p.tree, f.intervalMs)
	if math.IsInf(p.model.FloorMs(), 0) {
		for v := range p.tree.Len() {
			if p.tree.Link(v).Loss == 1 {
				return nil, badinput.Errorf("%s: the link from %s to %s loses everything, so no placement has a makespan; lower its loss, or leave the receivers behind it out with --receivers",
					path, badinput.Quote(p.tree.ID(p.tree.Parent(v))), badinput.Quote(p.tree.ID(v)))
			}
		}
	}
	return p, nil
}
