package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pgmsim/cmd/pgmsim/internal/place"
	"pgmsim/experiments"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/config"
	"pgmsim/internal/method"
	"pgmsim/internal/method/external"
	"pgmsim/internal/predict"
	"pgmsim/pgm"
	"pgmsim/topology"
)

// This file gets place its tree, its conditions and a user's own method, from its flags and a config.

func (f *placeFlags) hasConfig() bool { return f.configName != "" || f.sets != nil }

func (f *placeFlags) loadProblem(cmd *cobra.Command, path string) (*place.Problem, method.Method, error) {
	m, _ := method.Named(f.methodName)
	var conditions pgm.Scenario
	if f.hasConfig() || m.UsesScenario || f.predict {
		e, err := f.loadConfig()
		if err != nil {
			return nil, m, err
		}
		if conditions, err = f.conditionsOf(cmd, e); err != nil {
			return nil, m, err
		}
		if own, ok := e.OwnMethod(); ok && m.Name == "" {
			m = method.External(f.methodName, func(ctx context.Context, p external.Problem) ([]int, error) {
				return own.Place(ctx, experiments.Problem(p))
			})
		}
	}
	if m.Name == "" {
		return nil, m, badinput.Errorf("--method %s is only for a sweep over profiles; name a method", f.methodName)
	}
	tree, err := f.loadTree(cmd, path)
	if err != nil {
		return nil, m, err
	}
	p, err := f.problemOn(cmd, tree, cmp.Or(path, f.configName))
	if err != nil {
		return nil, m, err
	}
	p.Scenario = conditions
	p.Scenario.Tree = tree
	p.Objective = predict.Objective(f.objective)
	p.BudgetPackets = f.budget
	p.Workers = f.jobs
	return p, m, nil
}

// loadConfig lays some more keys over the config. Without one it takes Table 4's, less its network.
func (f *placeFlags) loadConfig(more ...string) (*experiments.Experiment, error) {
	c := f.config(f.configName)
	if f.configName == "" {
		c.Name = "table4"
		removals := []string{"topology.receivers=", "topology.delay=", "topology.loss=", "topology.bandwidth="}
		c.Sets = append(removals, c.Sets...)
	}
	if _, isBuiltin := method.Named(f.methodName); !isBuiltin {
		more = append(more, "placement.method="+strconv.Quote(f.methodName))
	}
	c.Sets = slices.Concat(c.Sets, more)
	return c.Load()
}

// conditionsOf returns the protocol and the traffic. They set the interval, unless --interval sets their rate.
func (f *placeFlags) conditionsOf(cmd *cobra.Command, e *experiments.Experiment) (pgm.Scenario, error) {
	conditions, err := e.Conditions()
	if err == nil && cmd.Flags().Changed("interval") {
		err = place.SetInterval(&conditions.Traffic, f.intervalMs)
	}
	if err != nil {
		return conditions, err
	}
	for _, note := range e.Notes() {
		say(cmd, note)
	}
	f.intervalMs = conditions.Traffic.IntervalMs()
	return conditions, nil
}

// loadTree sets a config's topology section aside if it is sound for its own network, but does not fit the file.
func (f *placeFlags) loadTree(cmd *cobra.Command, path string) (*topology.Tree, error) {
	switch {
	case path == "" && !f.hasConfig():
		return nil, badinput.Errorf("TOPOLOGY is missing; name a file, or a config with --config")
	case !f.hasConfig():
		return f.load(cmd, path)
	}
	tree, err := f.treeOfConfig(f.topologyKeys(cmd, path)...)
	if err == nil {
		sayAbout(cmd, cmp.Or(path, f.configName), tree.Note())
		return tree, nil
	}
	if _, ownErr := f.treeOfConfig(); path == "" || ownErr != nil {
		return nil, err
	}
	tree, fileErr := f.load(cmd, path)
	if fileErr == nil {
		say(cmd, fmt.Sprintf("the config's topology is set aside, as it does not fit %s: %v", path, err))
	}
	return tree, fileErr
}

func (f *placeFlags) treeOfConfig(sets ...string) (*topology.Tree, error) {
	e, err := f.loadConfig(sets...)
	if err != nil {
		return nil, err
	}
	return e.Tree()
}

// topologyKeys spells the file and the flags about it as keys of a config.
func (f *placeFlags) topologyKeys(cmd *cobra.Command, path string) []string {
	var sets []string
	set := func(key, value string) { sets = append(sets, "topology."+key+"="+value) }
	list := func(items []string) string {
		text, _ := json.Marshal(items) // texts cannot fail
		return string(text)
	}
	if path != "" {
		set("file", strconv.Quote(path))
	}
	draws := false
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		key := strings.ReplaceAll(strings.TrimPrefix(flag.Name, "input-"), "-", "_")
		switch {
		case flag.Name == "format", flag.Name == "nodes", config.Named("topology."+key).Help == "":
			return // not about the topology
		case key == "ignore":
			set(key, list(f.read.Ignore))
		case key == "receivers" && f.tree.Receivers != nil:
			set(key, list(f.tree.Receivers))
		default:
			set(key, strconv.Quote(flag.Value.String()))
		}
		draws = draws || slices.Contains([]string{"delay", "loss", "bandwidth", "receivers"}, key)
	})
	if draws { // a flag's range is drawn by the flag's seed, with or without a config
		set("seed", strconv.FormatUint(f.values.Seed, 10))
	}
	return sets
}
