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
	"pgmsim/cmd/pgmsim/internal/study"
	"pgmsim/experiments"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/config"
	"pgmsim/internal/method"
	"pgmsim/internal/method/external"
	"pgmsim/internal/method/search"
	"pgmsim/internal/predict"
	"pgmsim/pgm"
	"pgmsim/topology"
)

// This file gets place its tree, its conditions and a user's own method, from its flags and a config.

func (f *placeFlags) hasConfig() bool { return f.configName != "" || f.sets != nil }

func (f *placeFlags) loadProblem(cmd *cobra.Command, path string) (*place.Problem, method.Method, error) {
	m, _ := method.Named(f.methodName)
	sources := f.sourcesFor(cmd, path)
	var conditions pgm.Scenario
	var e *experiments.Experiment
	if f.hasConfig() || m.UsesScenario || f.predict {
		var err error
		if e, err = f.loadConfig(*sources.conditions); err != nil {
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
	tree, err := f.loadTree(cmd, path, sources, e)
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
	p.JudgesWhole = p.Objective == search.Finished
	p.BudgetPackets = f.budget
	p.Workers = f.jobs
	return p, m, nil
}

// The configSources are where a problem comes from. They differ if the config is about another network than TOPOLOGY.
type configSources struct {
	conditions *study.Config
	tree       *study.Config // nil if the file and the flags say it all
}

func (f *placeFlags) sourcesFor(cmd *cobra.Command, path string) configSources {
	given := f.config(f.configName)
	if path == "" && !f.hasConfig() {
		return configSources{conditions: &given}
	}
	usesSection := path == ""
	if path != "" && f.configName != "" {
		asWritten, err := study.Config{Name: f.configName, AllowPrograms: f.allowPrograms}.Load()
		usesSection = err != nil || !asWritten.HasOtherNetwork(path)
		if !usesSection {
			say(cmd, fmt.Sprintf("the config is about another network; of its topology section, "+
				"only queue, burst_length and upstream_loss apply to %s", path))
		}
	}
	if usesSection {
		given.Sets = slices.Concat(given.Sets, f.topologyKeys(cmd, path))
		return configSources{conditions: &given, tree: &given}
	}
	given.Sets = slices.DeleteFunc(slices.Clone(f.sets), place.ShapesTree)
	sources := configSources{conditions: &given}
	treeSets := lists.Filter(f.sets, place.ShapesTree)
	if len(treeSets) > 0 {
		sources.tree = &study.Config{Sets: slices.Concat(treeSets, f.topologyKeys(cmd, path))}
	}
	return sources
}

// loadConfig also names the user's own method in it.
func (f *placeFlags) loadConfig(c study.Config) (*experiments.Experiment, error) {
	if _, isBuiltin := method.Named(f.methodName); !isBuiltin {
		c.Sets = append(slices.Clone(c.Sets), "placement.method="+strconv.Quote(f.methodName))
	}
	return orTable4(c).Load()
}

// orTable4 puts Table 4's config, less its network, in the place of a missing one.
func orTable4(c study.Config) study.Config {
	if c.Name == "" {
		c.Name = "table4"
		removals := []string{"topology.receivers=", "topology.delay=", "topology.loss=", "topology.bandwidth="}
		c.Sets = append(removals, c.Sets...)
	}
	return c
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
	if e.HasExceptions() {
		say(cmd, "place leaves out the config's hosts, drops and failures, and single links' queues, bursts and "+
			"outages; pgmsim run with placement.method=search has them")
	}
	f.intervalMs = conditions.Traffic.IntervalMs()
	return conditions, nil
}

// loadTree takes the experiment of the conditions, to spare reading its files again.
func (f *placeFlags) loadTree(
	cmd *cobra.Command, path string, sources configSources, e *experiments.Experiment,
) (*topology.Tree, error) {
	switch {
	case sources.tree == nil && path == "":
		return nil, badinput.Errorf("TOPOLOGY is missing; name a file, or a config with --config")
	case sources.tree == nil:
		return f.load(cmd, path)
	case sources.tree != sources.conditions:
		var err error
		if e, err = orTable4(*sources.tree).Load(); err != nil {
			return nil, err
		}
	}
	tree, err := e.Tree()
	if err != nil {
		return nil, about(cmp.Or(sources.tree.Name, "--set"), err)
	}
	sayAbout(cmd, cmp.Or(path, f.configName), tree.Notes())
	return tree, nil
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
		case flag.Name == "format", flag.Name == "nodes", !slices.Contains(config.Names(), "topology."+key):
			return // not about the topology
		case key == "ignore":
			set(key, list(f.read.Ignore))
		case key == "receivers" && f.tree.Receivers != nil:
			set(key, list(f.tree.Receivers))
		default:
			set(key, strconv.Quote(flag.Value.String()))
		}
		drawn := []string{"delay", "loss", "bandwidth", "receivers"}
		draws = draws || slices.Contains(drawn, strings.TrimPrefix(key, "access_"))
	})
	if draws { // a flag's range is drawn by the flag's seed, with or without a config
		set("seed", strconv.FormatUint(f.values.Seed, 10))
	}
	return sets
}
