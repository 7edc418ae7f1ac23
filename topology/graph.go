// Package topology reads, generates and writes networks, and turns one into the
// multicast tree that placement and simulation work on.
package topology

import (
	"io"
	"slices"
	"strings"

	"pgmsim/internal/base/textfile"
	"pgmsim/topology/internal/format"
	"pgmsim/topology/internal/graph"
)

// MaxFileBytes is the size of the largest file that Read takes.
const MaxFileBytes = format.MaxBytes

// A Graph is a network, whose links may still lack values. It never changes.
type Graph struct {
	data       graph.Graph
	tree       *Tree // stands in for data in the graph of a tree; see expanded
	format     string
	hosts      int  // how many of the last nodes were attached as receivers
	hasGuesses bool // some link's delay is guessed
	notes      []string
	unused     []string // the names in the file of what may be values of links
}

// ReadOptions say what a file does not. All may be empty.
type ReadOptions struct {
	Format   string // one of Formats; by default the content decides
	Encoding string // such as windows-1251, for a file that is not Unicode

	// The units of numbers that have none, such as "s", "percent" and "Mbps".
	DelayUnit, LossUnit, BandwidthUnit string

	Ignore []string // what to set aside of the file, from Ignorable

	Sheet string // the name of a workbook's sheet; by default the first that holds a network
}

// Formats lists the formats that Read knows.
func Formats() []string { return format.Names() }

// Ignorable lists what a file can be read without.
func Ignorable() []string { return format.Ignorable() }

// Read reads a topology file.
func Read(path string, o ReadOptions) (*Graph, error) {
	data, err := textfile.Read(path, MaxFileBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, data, o)
}

// Parse is Read for a file's content. The name appears in errors, and tells
// Rocketfuel's latencies from its weights, and perhaps what a matrix holds.
func Parse(name string, content []byte, o ReadOptions) (*Graph, error) {
	f, err := format.Parse(name, content, format.Options(o))
	if err != nil {
		return nil, err
	}
	return &Graph{data: f.Graph, format: f.Format, notes: f.Notes, unused: f.Unused}, nil
}

// Notes say what was assumed, filled in and left out.
func (g *Graph) Notes() []string {
	if !g.hasGuesses {
		return slices.Clone(g.notes)
	}
	return slices.Concat(g.notes, g.warnOfGuesses("the network", slices.Values(g.data.Links)))
}

// Note is the Notes in one line.
func (g *Graph) Note() string { return strings.Join(g.Notes(), "; ") }

// Write writes the graph as csv, graphml, dot or json. source is the id or
// label of the node that a reader will take as the default source, or empty.
func (g *Graph) Write(w io.Writer, fileFormat, source string) error {
	g = g.expanded()
	v, err := g.source(source)
	if err != nil {
		return err
	}
	data := g.data
	data.Source = data.Nodes[v].ID
	return format.Write(w, &data, fileFormat)
}
