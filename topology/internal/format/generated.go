package format

import (
	"strings"

	"pgmsim/internal/base/badinput"
)

// This file reads the output of three generators: BRITE, Inet and GT-ITM.

func parseBRITE(b *builder, text string) error {
	b.mustDeclare, b.fileFactor[delay], b.fileFactor[bandwidth] = true, 1, 1e6
	var counts claim
	section := ""
	err := eachRow(b, text, func(w []string) (err error) {
		switch name, _, isTitle := strings.Cut(w[0], ":"); {
		case name == "Topology":
			numbers := append(strings.FieldsFunc(strings.Join(w, " "), func(r rune) bool { return r < '0' || r > '9' }), "", "")
			counts, err = readClaim(numbers[0], numbers[1])
		case isTitle:
			section = name
		case section == "Nodes":
			err = b.node(w[0])
		case section == "Edges" && len(w) < 6:
			err = badinput.Errorf("not a BRITE edge; write: id from to length delay bandwidth ...")
		case section == "Edges":
			if numberOrUnknown(w[4]) < 0 { // BRITE gives links between ASes a delay of -1
				w[4] = ""
			}
			err = b.link(w[1], w[2], len(w) > 9 && w[9] == "D",
				attr{field{role: weight}, w[3]}, attr{field{role: delay}, w[4]}, attr{field{role: bandwidth}, w[5]})
		}
		return err
	})
	if err != nil {
		return err
	}
	return counts.check(b)
}

// parseInet needs the header's counts, as node lines and link lines look alike.
func parseInet(b *builder, text string) error {
	b.mustDeclare = true
	counts := claim{nodes: -1}
	err := eachRow(b, text, func(w []string) (err error) {
		switch {
		case counts.nodes < 0:
			counts, err = readClaim(w[0], w[len(w)-1])
			return err
		case len(b.Nodes) < counts.nodes:
			return b.node(w[0])
		}
		return weightedLink(b, w, false, field{role: weight})
	})
	if err != nil {
		return err
	}
	return counts.check(b)
}

func parseGTITM(b *builder, text string) error {
	b.mustDeclare = true
	var counts claim
	section := ""
	err := eachRow(b, text, func(w []string) (err error) {
		switch {
		case w[0] == "GRAPH" || w[0] == "VERTICES" || w[0] == "EDGES":
			section = w[0]
		case section == "GRAPH" && len(w) > 1:
			counts, err = readClaim(w[0], w[1])
			counts.links /= 2 // it counts each direction
			section = ""
		case section == "VERTICES" && len(w) > 1 && w[1] != w[0]:
			err = b.node(w[0], attr{field{role: label}, w[1]})
		case section == "VERTICES":
			err = b.node(w[0])
		case section == "EDGES":
			err = weightedLink(b, w, false, field{role: weight})
		}
		return err
	})
	if err != nil {
		return err
	}
	return counts.check(b)
}
