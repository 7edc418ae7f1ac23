package main

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/units"
	"pgmsim/internal/networks"
	"pgmsim/topology"
)

// networkFlags are how any command gets from a topology file to a tree.
type networkFlags struct {
	read   topology.ReadOptions
	values topology.Values
	access topology.Access
	tree   topology.TreeOptions
}

func (n *networkFlags) addValueFlags(flags *pflag.FlagSet, purpose string) {
	rangeFlag := func(to **topology.Range, name, usage string, parse func(string) (float64, error)) {
		parsedFlag(flags, to, name, "range", "", usage, func(text string) (*topology.Range, error) {
			low, high, err := units.Range(text, parse)
			return &topology.Range{Low: low, High: high}, err
		})
	}
	rangeFlag(&n.values.DelayMs, "delay", "delay "+purpose+", such as 5ms or 10ms..40ms", units.Ms)
	rangeFlag(&n.values.Loss, "loss", "loss "+purpose+", such as 1% or 0.001..0.1", units.Fraction)
	rangeFlag(&n.values.BandwidthBps, "bandwidth", "bandwidth "+purpose+", such as 100Mbps", units.Bps)
	flags.IntVar(&n.access.Receivers, "attach", 0, "`receivers` to hang evenly on the nodes, in place of the leaves")
	rangeFlag(&n.access.DelayMs, "access-delay", "delay of their links (default 0)", units.Ms)
	rangeFlag(&n.access.Loss, "access-loss", "loss of their links (default 0)", units.Fraction)
	rangeFlag(&n.access.BandwidthBps, "access-bandwidth", "bandwidth of their links (default: --bandwidth)", units.Bps)
	flags.Uint64Var(&n.values.Seed, "seed", 1, "seed of all random choices")
}

func (n *networkFlags) addReadFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&n.tree.Source, "source", "", "`id` or unique label of the sender (default: the file's first node)")
	choiceFlag(cmd, &n.read.Format, "input-format", "",
		"format of the file, if its content misleads", topology.Formats()...)
	flags.StringVar(&n.read.Encoding, "encoding", "", "code page of a file that is not Unicode, such as windows-1251")
	flags.StringVar(&n.read.Sheet, "sheet", "", "`name` of the workbook's sheet (default: the first with a network)")
	flags.StringVar(&n.read.DelayUnit, "delay-unit", "", "`unit` of the file's delays that have none, such as s")
	flags.StringVar(&n.read.LossUnit, "loss-unit", "",
		"`unit` of the file's losses that have none: percent or fraction")
	flags.StringVar(&n.read.BandwidthUnit, "bandwidth-unit", "",
		"`unit` of the file's bandwidths that have none, such as Mbps")
	flags.StringSliceVar(&n.read.Ignore, "ignore", nil,
		"`what` to set aside of the file: "+strings.Join(topology.Ignorable(), ", "))
	timeFlag(flags, &n.values.MsPerWeight, "delay-per-weight", "", "delay of each unit of a link's weight or length")
	n.addValueFlags(flags, "of the links that have none")
}

func (n *networkFlags) addReceiversFlag(flags *pflag.FlagSet) {
	flags.Var(&parsed{kind: "count|ids", parse: n.setReceivers}, "receivers",
		"a number of leaves to draw, or ids as in 3,17 or 3, (default: every leaf)")
}

func (n *networkFlags) setReceivers(text string) error {
	count, err := strconv.Atoi(text)
	switch {
	case text == "all":
	case err != nil:
		n.tree.Receivers = append(n.tree.Receivers, splitNodes(text)...)
	case count < 1:
		return badinput.Errorf("a count must be 1 or more; "+
			"for the one node %d, write %[1]d with a comma after it", count)
	default:
		n.tree.ReceiverCount = count
	}
	return nil
}

func (n *networkFlags) graph(cmd *cobra.Command, path string) (*topology.Graph, error) {
	g, err := n.readGraph(path)
	if err != nil {
		return nil, err
	}
	if g, err = g.Fill(n.values); err != nil {
		return nil, about(path, err)
	}
	g, err = n.attach(cmd, g)
	return g, about(path, err)
}

func (n *networkFlags) readGraph(path string) (*topology.Graph, error) {
	if !networks.IsShipped(path) {
		return topology.Read(path, n.read)
	}
	content, err := networks.Read(path)
	if err != nil {
		return nil, err
	}
	return topology.Parse(path, content, n.read)
}

// attach leaves the graph as it is without --attach.
func (n *networkFlags) attach(cmd *cobra.Command, g *topology.Graph) (*topology.Graph, error) {
	access := n.access
	switch {
	case cmd.Flags().Changed("attach"):
		access.Source = n.tree.Source
		access.Seed = n.values.Seed
		access.BandwidthBps = cmp.Or(access.BandwidthBps, n.values.BandwidthBps)
		return g.Attach(access)
	case access != topology.Access{}:
		return nil, badinput.Errorf("the access links are those of attached receivers; add --attach")
	}
	return g, nil
}

func (n *networkFlags) treeOf(g *topology.Graph) (*topology.Tree, error) {
	if n.tree.ReceiverCount > 0 && len(n.tree.Receivers) > 0 {
		return nil, badinput.Errorf("--receivers has both a count and ids; give one of them, with the ids in one list")
	}
	n.tree.Seed = n.values.Seed
	return g.Tree(n.tree)
}

// load also says what had to be filled in.
func (n *networkFlags) load(cmd *cobra.Command, path string) (*topology.Tree, error) {
	g, err := n.graph(cmd, path)
	if err != nil {
		return nil, err
	}
	tree, err := n.treeOf(g)
	if err != nil {
		return nil, about(path, err)
	}
	sayAbout(cmd, path, tree.Notes())
	return tree, nil
}

// about puts the name of a file or a flag before an error in it.
func about(subject string, err error) error {
	if !badinput.Is(err) {
		return err
	}
	return badinput.Errorf("%s: %w", subject, err)
}

func sayAbout(cmd *cobra.Command, path string, notes []string) {
	for _, note := range notes {
		say(cmd, path+": "+note)
	}
}

func named(tree *topology.Tree, v int) string { return withLabel(tree.ID(v), tree.Label(v)) }

// withLabel gives a node's id, and its label if that adds something.
func withLabel(id, label string) string {
	if label != "" && !strings.EqualFold(label, id) {
		return id + " (" + label + ")"
	}
	return id
}
