// Package format reads and writes topology files.
package format

import (
	"path/filepath"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/base/textfile"
	"pgmsim/topology/internal/graph"
)

// MaxBytes is the limit on a file, and on what a workbook unpacks to.
const MaxBytes = 512 << 20

const maxNesting = 100

func tooDeep() error {
	return badinput.Errorf("nested deeper than the limit of %d levels; flatten the file", maxNesting)
}

// Options are topology.ReadOptions, field for field.
type Options struct {
	Format, Encoding                   string
	DelayUnit, LossUnit, BandwidthUnit string
	Ignore                             []string
	Sheet                              string
}

// Ignorable lists what Options.Ignore takes.
func Ignorable() []string { return []string{"delay", "loss", "bandwidth", "coordinates", "direction"} }

// A File is a graph and how it was read.
type File struct {
	graph.Graph
	Format string
	Notes  []string // what had to be assumed, or was left out

	Unused []string // the names of what may be values of links, but is not used
}

// A reader gives a builder what it finds in the text of one format.
type reader struct {
	name  string
	parse func(b *builder, text string)
}

func readers() []reader {
	return []reader{
		{name: "csv", parse: parseCSV},
		{name: "tsv", parse: parseCSV},
		{name: "gml", parse: parseGML},
		{name: "graphml", parse: parseGraphML},
		{name: "json", parse: parseJSON},
		{name: "dot", parse: parseDOT},
		{name: "brite", parse: parseBRITE},
		{name: "rocketfuel-latencies", parse: parseRocketfuelLatencies},
		{name: "rocketfuel-weights", parse: parseRocketfuelWeights},
		{name: "rocketfuel-map", parse: parseRocketfuelMap},
		{name: "inet", parse: parseInet},
		{name: "gtitm", parse: parseGTITM},
		{name: "sndlib", parse: parseSNDlib},
		{name: "sndlib-xml", parse: parseSNDlibXML},
		{name: "matrix", parse: parseCSV},
		{name: "rtt-matrix", parse: parseCSV},
		{name: "xlsx", parse: refuseTextAsWorkbook},
		{name: "networkx-edgelist", parse: parseEdgeList},
		{name: "networkx-adjlist", parse: parseAdjacencyList},
		{name: "gexf", parse: parseGEXF},
		{name: "pajek", parse: parsePajek},
		{name: "repetita", parse: parseRepetita},
		{name: "ns2", parse: parseNS2},
	}
}

// Names lists the formats that Parse reads.
func Names() []string {
	return lists.Map(readers(), func(r reader) string { return r.name })
}

// Parse reads content, which came from path.
func Parse(path string, content []byte, o Options) (*File, error) {
	b, err := newBuilder(filepath.Base(path), o)
	if err != nil {
		return nil, err
	}
	b.fail(b.read(content, o))
	if b.err == nil {
		b.line = 0
		b.finish()
	}
	switch {
	case b.err == nil:
		file := b.File // a copy, so that the rest of the builder can be collected
		return &file, nil
	case b.errLine > 0:
		return nil, badinput.Errorf("%s:%d: %w", path, b.errLine, b.err)
	}
	return nil, badinput.Errorf("%s: %w", path, b.err)
}

// read returns what keeps a file from its reader. What the reader finds is in b.err.
func (b *builder) read(content []byte, o Options) (err error) {
	if o.Format != "" {
		b.givenFormat, err = suggest.OneOf(o.Format, Names()...)
		if err != nil {
			return err
		}
	}
	if isZip(content) {
		parseWorkbook(b, content, o.Sheet)
		return nil
	}
	if err := refuseBinary(content); err != nil {
		return err
	}
	if o.Sheet != "" {
		return badinput.Errorf("only a workbook has sheets; leave out topology.sheet (--sheet)")
	}
	decoded, guessed, err := textfile.Decode(content, o.Encoding)
	if err != nil {
		return err
	}
	if guessed {
		b.note("the text is not Unicode and is read as Windows-1252 (topology.encoding or --encoding changes that)")
	}
	text := string(decoded)
	b.Format = b.givenFormat
	if b.Format == "" {
		b.Format, err = detect(b.fileName, text)
	}
	if err != nil {
		return err
	}
	parse := readers()[slices.Index(Names(), b.Format)].parse
	if b.wantsMatrix() && isJSON(text) {
		parse = parseJSON
	}
	parse(b, text)
	if b.Format == "rocketfuel-weights" {
		b.admitGuess("lines of two nodes and a weight")
	}
	return nil
}

// admitGuess blames an error on the format, where nothing but the look of the first rows has chosen that.
func (b *builder) admitGuess(reading string) {
	if b.err != nil && b.givenFormat == "" {
		b.err = badinput.Errorf("the file is of no known format; if it is %s: %w", reading, b.err)
	}
}
