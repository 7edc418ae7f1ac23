package format

import "strings"

// This file reads the output of three generators: BRITE, Inet and GT-ITM.

func parseBRITE(b *builder, text string) {
	b.mustDeclare = true
	b.fileFactor[delay] = 1
	b.fileFactor[bandwidth] = bpsPerMbps
	section := ""
	for w := range b.rows(text) {
		name, _, isTitle := strings.Cut(w[0], ":")
		switch {
		case name == "Topology":
			briteCounts(b, strings.Join(w, " "))
		case isTitle:
			section = name
		case section == "Nodes":
			b.node(w[0])
		case section == "Edges":
			briteLink(b, w)
		}
	}
}

// briteCounts reads "Topology: ( 5 Nodes, 8 Edges )".
func briteCounts(b *builder, line string) {
	numbers := strings.FieldsFunc(line, func(r rune) bool { return r < '0' || r > '9' })
	numbers = append(numbers, "", "")
	b.readCounts(numbers[0], numbers[1])
}

// The columns of a BRITE edge.
const (
	briteFrom      = 1
	briteTo        = 2
	briteLength    = 3
	briteDelay     = 4
	briteBandwidth = 5
	briteDirection = 9
)

func briteLink(b *builder, w []string) {
	if len(w) <= briteBandwidth {
		b.failf("not a BRITE edge; write: id from to length delay bandwidth ...")
		return
	}
	if numberOrUnknown(w[briteDelay]) < 0 { // BRITE gives links between ASes a delay of -1
		w[briteDelay] = ""
	}
	directed := len(w) > briteDirection && w[briteDirection] == "D"
	b.link(w[briteFrom], w[briteTo], directedIf(directed),
		attrAs(weight, w[briteLength]), attrAs(delay, w[briteDelay]), attrAs(bandwidth, w[briteBandwidth]))
}

// parseInet needs the header's counts, as node lines and link lines look alike.
func parseInet(b *builder, text string) {
	b.mustDeclare = true
	hasHeader := false
	for w := range b.rows(text) {
		switch {
		case !hasHeader:
			hasHeader = true
			b.readCounts(w[0], w[len(w)-1])
		case len(b.Nodes) < b.counts.nodes:
			b.node(w[0])
		default:
			weightedLink(b, w, field{meaning: weight})
		}
	}
}

func parseGTITM(b *builder, text string) {
	b.mustDeclare = true
	section := ""
	for w := range b.rows(text) {
		switch {
		case w[0] == "GRAPH" || w[0] == "VERTICES" || w[0] == "EDGES":
			section = w[0]
		case section == "GRAPH" && len(w) > 1:
			b.readCounts(w[0], w[1])
			b.counts.links /= 2 // it counts each direction
			section = ""
		case section == "VERTICES" && len(w) > 1 && w[1] != w[0]:
			b.node(w[0], attrAs(label, w[1]))
		case section == "VERTICES":
			b.node(w[0])
		case section == "EDGES":
			weightedLink(b, w, field{meaning: weight})
		}
	}
}
