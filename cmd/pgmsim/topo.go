package main

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"pgmsim/internal/base/badinput"
	"pgmsim/topology"
)

func topoCommand() *cobra.Command {
	return group("topo", "Inspect, generate and convert topologies",
		topoInfoCommand(), topoGenerateCommand(), topoConvertCommand())
}

func topoInfoCommand() *cobra.Command {
	var network networkFlags
	var format string
	cmd := &cobra.Command{
		Use:   "info TOPOLOGY",
		Short: "Count a network's nodes and links, and give its largest delay",
		Example: `  pgmsim topo info Abilene.gml
  pgmsim topo info net.csv --source 3 --format json`,
		Args: needs("TOPOLOGY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			g, err := network.graph(cmd, args[0])
			if err != nil {
				return err
			}
			info, err := g.Info(network.tree.Source)
			if err != nil {
				return about(args[0], err)
			}
			sayAbout(cmd, args[0], info.Notes())
			if format == "json" {
				printJSON(cmd.OutOrStdout(), info)
			} else {
				printInfo(cmd.OutOrStdout(), info)
			}
			return nil
		},
	}
	choiceFlag(cmd, &format, "format", "table", "output", "table", "json")
	network.addReadFlags(cmd)
	return cmd
}

func printInfo(w io.Writer, i topology.Info) {
	kind := "undirected"
	if i.Directed {
		kind = "directed"
	}
	largestDelay := "unknown; give --delay or --delay-per-weight"
	if i.MaxDelayMs != nil {
		largestDelay = fmt.Sprintf("%.4f ms", *i.MaxDelayMs)
	}
	printFacts(w, "", [][2]string{
		{"format", i.Format + ", " + kind},
		{"nodes", fmt.Sprintf("%d (%d without coordinates)", i.Nodes, i.NodesWithoutCoordinates)},
		{"links", fmt.Sprintf("%d distinct (%d written, %d of them self-loops)", i.Links, i.LinksWritten, i.SelfLoops)},
		{"without delay", fmt.Sprint(i.LinksWithoutDelay, " links")},
		{"without loss", fmt.Sprint(i.LinksWithoutLoss, " links")},
		{"connected parts", fmt.Sprint(i.Components)},
		{"source", i.Source},
		{"reached", fmt.Sprint(i.Reached, " nodes")},
		{"largest delay", largestDelay},
	}...)
}

// writeFlags are how generate and convert put out a network.
type writeFlags struct {
	networkFlags
	out      output
	format   string
	treeOnly bool
}

func (f *writeFlags) addFlags(cmd *cobra.Command) {
	f.out.addFlags(cmd.Flags(), "out", "`file` to write (default: stdout)")
	choiceFlag(cmd, &f.format, "format", "", "what to write (default: by the file's ending, else csv)",
		"csv", "graphml", "dot", "json")
	cmd.Flags().BoolVar(&f.treeOnly, "tree", false, "write only the multicast tree")
	f.addReceiversFlag(cmd.Flags())
}

// outputFormat is the one that was asked for, or else the one that the file's ending stands for.
func (f *writeFlags) outputFormat() (string, error) {
	if f.format != "" {
		return f.format, nil
	}
	ending := strings.ToLower(filepath.Ext(f.out.path))
	switch ending {
	case "", ".csv":
		return "csv", nil
	case ".graphml", ".xml":
		return "graphml", nil
	case ".dot", ".gv":
		return "dot", nil
	case ".json":
		return "json", nil
	}
	return "", badinput.Errorf("cannot write %s files; "+
		"end the name in .csv, .graphml, .dot or .json, or give --format", ending)
}

func (f *writeFlags) write(cmd *cobra.Command, name string, g *topology.Graph) error {
	format, err := f.outputFormat()
	if err != nil {
		return err
	}
	notes := g.Notes()
	if f.treeOnly || cmd.Flags().Changed("receivers") || f.leavesNodesBare(g) {
		tree, err := f.treeOf(g)
		if err != nil {
			return about(name, err)
		}
		g = tree.Graph()
		notes = tree.Notes()
	}
	err = f.out.write(cmd, func(w io.Writer) error { return about(name, g.Write(w, format, f.tree.Source)) })
	if err == nil {
		sayAbout(cmd, name, notes)
	}
	return err
}

// leavesNodesBare reports whether there are too few attached receivers for each node to get one.
// Whoever read the whole graph back would take the bare leaves for receivers too.
func (f *writeFlags) leavesNodesBare(g *topology.Graph) bool {
	if f.access.Receivers == 0 {
		return false
	}
	info, _ := g.Info(f.tree.Source) // Attach has found the source
	sites := info.Reached - 1 - f.access.Receivers
	return f.access.Receivers < sites
}

func topoGenerateCommand() *cobra.Command {
	var f writeFlags
	var recipe topology.Recipe
	cmd := &cobra.Command{
		Use:   "generate [GENERATOR]",
		Short: "Generate a network: " + strings.Join(topology.Generators(), ", "),
		Example: `  pgmsim topo generate --nodes 200 --receivers 44 --out table4.csv
  pgmsim topo generate waxman --nodes 1000 --delay 1ms..20ms --loss 0.5% --out net.graphml
  pgmsim topo generate balanced --nodes 40 --fanout 3`,
		Args:      needs("[GENERATOR]"),
		ValidArgs: topology.Generators(),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				recipe.Generator = args[0]
			}
			recipe.Values = f.values
			g, err := topology.Generate(recipe)
			if err != nil {
				return err
			}
			if g, err = f.attach(cmd, g); err != nil {
				return err
			}
			return f.write(cmd, recipe.Generator, g)
		},
	}
	choiceFlag(cmd, &recipe.Generator, "generator", "powerlaw", "instead of the argument", topology.Generators()...)
	cmd.Flags().IntVar(&recipe.Nodes, "nodes", 200, "number of nodes")
	cmd.Flags().IntVar(&recipe.Fanout, "fanout", 2, "children of each node of a balanced tree")
	f.addValueFlags(cmd.Flags(), "of the links")
	f.addFlags(cmd)
	return cmd
}

func topoConvertCommand() *cobra.Command {
	var f writeFlags
	cmd := &cobra.Command{
		Use:   "convert TOPOLOGY [OUTPUT]",
		Short: "Write a network, or its multicast tree, as CSV, GraphML, DOT or JSON",
		Example: `  pgmsim topo convert Abilene.gml abilene.csv --loss 1%
  pgmsim topo convert net.csv --tree --source 3 --format dot`,
		Args: needs("TOPOLOGY", "[OUTPUT]"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 2 && f.out.path != "" {
				return badinput.Errorf("OUTPUT and --out both name the file to write; give one of them")
			}
			f.out.path = cmp.Or(f.out.path, optional(args, 1))
			g, err := f.graph(cmd, args[0])
			if err != nil {
				return err
			}
			return f.write(cmd, args[0], g)
		},
	}
	f.addFlags(cmd)
	f.addReadFlags(cmd)
	return cmd
}
