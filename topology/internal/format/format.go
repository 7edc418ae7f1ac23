// Package format reads and writes topology files.
package format

import (
	"path/filepath"
	"regexp"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/suggest"
	"pgmsim/topology/internal/graph"
)

const (
	maxNesting = 100
	headBytes  = 64 << 10 // how much of a file tells its format
)

// The factors of the units that formats fix.
const (
	msPerSecond = 1000
	bpsPerMbps  = 1e6
)

func tooDeep() error {
	return badinput.Errorf("nested deeper than the limit of %d levels; flatten the file", maxNesting)
}

// Options say what a file does not. All may be empty.
type Options struct {
	Format                             string
	DelayUnit, LossUnit, BandwidthUnit string // of numbers that have none
	Ignore                             []string
}

// Ignorable lists what Options.Ignore takes.
func Ignorable() []string { return []string{"delay", "loss", "bandwidth", "coordinates", "direction"} }

// A File is a graph and how it was read.
type File struct {
	graph.Graph
	Format string
	Notes  []string // what had to be assumed
}

// Names lists the formats that Parse reads.
func Names() []string {
	return []string{
		"csv", "tsv", "gml", "graphml", "json", "dot", "brite", "rocketfuel-latencies",
		"rocketfuel-weights", "rocketfuel-map", "inet", "gtitm", "sndlib", "sndlib-xml",
	}
}

func parserOf(format string) func(*builder, string) error {
	return map[string]func(*builder, string) error{
		"csv": parseCSV, "tsv": parseCSV, "gml": parseGML, "graphml": parseGraphML, "json": parseJSON,
		"dot": parseDOT, "brite": parseBRITE, "inet": parseInet, "gtitm": parseGTITM,
		"rocketfuel-latencies": parseRocketfuelLatencies, "rocketfuel-weights": parseRocketfuelWeights,
		"rocketfuel-map": parseRocketfuelMap, "sndlib": parseSNDlib, "sndlib-xml": parseSNDlibXML,
	}[format]
}

// Parse reads text, which came from path.
func Parse(path, text string, o Options) (*File, error) {
	b, err := newBuilder(o)
	if err != nil {
		return nil, err
	}
	if o.Format == "" {
		b.Format, err = detect(path, text)
	} else {
		b.Format, err = suggest.OneOf(o.Format, Names()...)
	}
	if err == nil {
		err = parserOf(b.Format)(b, text)
	}
	if err == nil {
		b.line = 0
		err = b.finish()
	}
	switch {
	case err == nil:
		return &b.File, nil
	case b.line > 0:
		return nil, badinput.Errorf("%s:%d: %w", path, b.line, err)
	}
	return nil, badinput.Errorf("%s: %w", path, err)
}

func detect(path, text string) (string, error) {
	head := strings.TrimSpace(text)
	head = head[:min(len(head), headBytes)]
	// The patterns are compiled here so that a native file does not pay for them.
	matches := func(pattern string) bool { return regexp.MustCompile(pattern).MatchString(head) }
	const comments = `^(\s+|#.*|//.*|/\*(?s:.*?)\*/)*`
	switch {
	case head == "":
		return "", badinput.Errorf("the file is empty; a topology needs a header such as from,to,delay_ms,loss and a " +
			"row for each link")
	case strings.HasPrefix(head, "from,to,"):
		return "csv", nil
	case head[0] == '<' && matches(`<(\w+:)?network(Structure)?[\s>]`) && !strings.Contains(head, "<graphml"):
		return "sndlib-xml", nil
	case head[0] == '<':
		return "graphml", nil
	case head[0] == '{':
		return "json", nil
	case matches(`^\?SNDlib|(?m)^NODES\s*\(`):
		return "sndlib", nil
	case matches(comments + `Topology:\s*\(`):
		return "brite", nil
	case matches(`(?m)^VERTICES \(`):
		return "gtitm", nil
	case matches(comments + `(?i:(strict\s+)?(di)?graph)\b\s*("[^"]*"|[^\s\[{]*)\s*\{`):
		return "dot", nil
	case matches(`(?im)^([^,;\n]*\s)?graph\s*\[`) && (matches(`(?i)\b(node|edge)\s*\[`) || findHeader(head) == nil):
		return "gml", nil
	case findHeader(head) != nil:
		return "csv", nil
	case matches(comments + `\d+[ \t]+\d+[ \t]*\n\s*\d+([ \t]+[\d.]+){2}(\s|$)`):
		return "inet", nil
	case matches(`(?m)^\d+ @\S.*->`):
		return "rocketfuel-map", nil
	case matches(comments + `\S*[^\s,;] +\S*[^\s,;] +[\d.]+ *(\n|$)`):
		// Latencies and weights look alike, and a weight must not pass for a delay.
		if strings.Contains(strings.ToLower(filepath.Base(path)), "latenc") {
			return "rocketfuel-latencies", nil
		}
		return "rocketfuel-weights", nil
	}
	return "csv", nil
}
