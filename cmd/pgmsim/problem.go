package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"pgmsim/cmd/pgmsim/internal/place"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/method"
	"pgmsim/placement"
	"pgmsim/sim"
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
	timeFlag(flags, &f.targetMs, "target", "", "find the fewest servers that reach this model makespan, "+
		"which is one packet's; a file's deadline is a goal of tune")
	nodesFlag(flags, &f.fixed, "fixed", "servers that exist already, as in 3,17")
	nodesFlag(flags, &f.forbidden, "forbid", "nodes that cannot host a server")
	timeFlag(flags, &f.intervalMs, "interval", "16ms", "time between packets")
	timeFlag(flags, &f.timeLimitMs, "time-limit", "60s", "how long each call of GLPK, or of your own method, may take")
	f.addReceiversFlag(flags)
	f.addReadFlags(cmd)
}

func (f *problemFlags) check(cmd *cobra.Command) error {
	if f.servers < 1 {
		return badinput.Errorf("--servers counts the sender, so it must be 1 or more")
	}
	return contradict(cmd, "target", "servers")
}

// serversOr is for the questions to which the default of --servers does not apply.
func (f *problemFlags) serversOr(cmd *cobra.Command, fallback int) int {
	if cmd.Flags().Changed("servers") {
		return f.servers
	}
	return fallback
}

// problemOn takes the name of the tree's file, for errors.
func (f *problemFlags) problemOn(cmd *cobra.Command, tree *topology.Tree, path string) (*place.Problem, error) {
	fixed, err := tree.FindAll(f.fixed)
	if err != nil {
		return nil, about("--fixed", err)
	}
	forbidden, err := tree.FindKept(f.forbidden)
	if err != nil {
		return nil, about("--forbid", err)
	}
	p := &place.Problem{Tree: tree, Request: method.Request{
		Request:   placement.Request{Servers: f.servers, Fixed: fixed, Forbidden: forbidden, Seed: f.values.Seed},
		Model:     placement.NewModel(tree, f.intervalMs),
		TimeLimit: f.timeLimit(),
	}}
	if cmd.Flags().Changed("target") {
		p.TargetMs = &f.targetMs
	}
	return p, about(path, p.CheckSolvable())
}

func (f *problemFlags) timeLimit() time.Duration { return time.Duration(sim.FromMs(f.timeLimitMs)) }

// A solver is a call of GLPK.
type solver func(ctx context.Context, timeLimit time.Duration) (float64, error)

// solve returns nil, and says why, if GLPK is absent or runs out of time.
func (f *problemFlags) solve(cmd *cobra.Command, what string, call solver) (*float64, error) {
	value, err := call(cmd.Context(), f.timeLimit())
	switch {
	case errors.Is(err, placement.ErrTimeLimit):
		say(cmd, fmt.Sprintf("the %s is absent: %v; raise --time-limit", what, err))
	case errors.Is(err, placement.ErrNoSolver):
		say(cmd, fmt.Sprintf("the %s is absent: %v", what, err))
	default:
		return &value, err
	}
	return nil, nil
}

func showSolved(value *float64, unit string) string {
	if value == nil {
		return "absent"
	}
	return fmt.Sprintf("%.4f %s", *value, unit)
}
