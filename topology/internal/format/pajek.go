package format

import (
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
)

// pajekParser reads a .net file: a count of vertices, and then sections that each start with a star.
type pajekParser struct {
	*builder
	vertices    numbering
	section     string // in lower case, with its star
	hasVertices bool
	matrixCells int
}

func parsePajek(b *builder, text string) {
	p := pajekParser{builder: b, vertices: numbering{builder: b, first: 1, attrs: map[int][]attr{}}}
	for line := range b.lines(text) {
		if line[0] == '%' {
			continue
		}
		words := quotedWords(line)
		if line[0] != '*' {
			p.row(words)
			continue
		}
		if p.hasVertices && !isWordOf(words[0], "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix") {
			b.note("only the first network is read, up to %s on line %d", badinput.Quote(words[0]), b.line)
			break
		}
		p.startSection(words)
	}
	p.endSection()
}

// quotedWords splits a line at spaces, except within double quotes.
func quotedWords(line string) []string {
	var words []string
	for line != "" {
		var word string
		if line[0] == '"' {
			word, line, _ = strings.Cut(line[1:], `"`)
		} else {
			end := strings.IndexAny(line, " \t")
			if end < 0 {
				end = len(line)
			}
			word = line[:end]
			line = line[end:]
		}
		words = append(words, word)
		line = strings.TrimLeft(line, " \t")
	}
	return words
}

func (p *pajekParser) startSection(words []string) {
	p.endSection()
	p.section = strings.ToLower(words[0])
	if p.section != "*vertices" {
		return
	}
	words = append(words, "")
	p.readCounts(words[1], "0")
	p.vertices.labels = make([]string, p.counts.nodes)
	p.hasVertices = true
}

func (p *pajekParser) endSection() {
	size := len(p.vertices.labels)
	switch {
	case p.section == "*vertices":
		p.vertices.declare()
	case p.section == "*matrix" && p.matrixCells != size*size:
		p.failf("the matrix has %d numbers for %d vertices; give it a row and a column for each",
			p.matrixCells, size)
	}
	p.matrixCells = 0
}

func (p *pajekParser) row(words []string) {
	way := directedIf(!strings.HasPrefix(p.section, "*edges"))
	switch {
	case !p.hasVertices:
		p.failf("this comes before the count of vertices; start with *Vertices and their number")
	case p.section == "*vertices":
		p.vertex(words)
	case p.section == "*matrix":
		p.matrixRow(words)
	case strings.HasSuffix(p.section, "list"):
		for _, to := range words[1:] {
			p.link(p.vertices.id(words[0]), p.vertices.id(to), way)
		}
	case len(words) < 2:
		p.failf("not a link; write: from to value")
	default:
		p.edge(words, way)
	}
}

// edge reads: from to value, and then parameters.
func (p *pajekParser) edge(words []string, way direction) {
	rest := words[2:]
	var attrs []attr
	if len(rest) > 0 && startsWithNumber(rest[0]) {
		attrs = append(attrs, p.attr("weight", rest[0]))
		rest = rest[1:]
	}
	p.link(p.vertices.id(words[0]), p.vertices.id(words[1]), way, p.parameters(attrs, rest)...)
}

// vertex reads: number label x y z shape, and then parameters. The position is on a drawing.
func (p *pajekParser) vertex(words []string) {
	place, ok := p.vertices.index(words[0])
	if !ok || len(words) == 1 {
		return
	}
	p.vertices.labels[place] = words[1]
	rest := words[2:]
	for len(rest) > 0 && isNumber(rest[0]) {
		rest = rest[1:]
	}
	if len(rest)%2 == 1 { // a shape
		rest = rest[1:]
	}
	for _, a := range p.parameters(nil, rest) {
		if !isWordOf(a.name, "bw") { // the width of the border
			p.vertices.attrs[place] = append(p.vertices.attrs[place], a)
		}
	}
}

// parameters are names and values in turn. NetworkX writes its text attributes so.
func (p *pajekParser) parameters(attrs []attr, words []string) []attr {
	for ; len(words) >= 2; words = words[2:] {
		if startsWithNumber(words[0]) {
			break
		}
		attrs = append(attrs, p.attr(words[0], words[1]))
	}
	if len(words) > 0 && startsWithNumber(words[0]) {
		p.setAside("further numbers", ofLinks)
	}
	return attrs
}

func (p *pajekParser) matrixRow(words []string) {
	size := max(len(p.vertices.labels), 1)
	for _, word := range words {
		from := strconv.Itoa(1 + p.matrixCells/size)
		to := strconv.Itoa(1 + p.matrixCells%size)
		p.matrixCells++
		if !isNumber(word) {
			p.failf("%s is not a number; write 0 where there is no link", badinput.Quote(word))
		}
		if numberOrUnknown(word) != 0 {
			p.link(p.vertices.id(from), p.vertices.id(to), forwardOnly, attrAs(weight, word))
		}
	}
}
