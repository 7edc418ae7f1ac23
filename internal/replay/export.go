package replay

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/sim"
)

// This file reads the tables that Wireshark and tshark make of a capture. Their times are in seconds.

// An export is what such a table has besides a time and a size. A column that it lacks is at -1.
type export struct {
	headerBytes int  // that its sizes include
	hasFrames   bool // its sizes are of whole frames, unless the info has a payload's
	from, to    int
	protocol    int
	info        int
}

// exportHeader takes the first name of each list that the table has.
func exportHeader(names []string) (h header, isExport bool) {
	const udpHeaderBytes = 8
	names = lists.Map(names, func(name string) string {
		return strings.TrimPrefix(strings.ToLower(trimCell(name)), "_ws.col.")
	})
	find := func(wanted ...string) int {
		name, _ := lists.Find(wanted, func(name string) bool { return slices.Contains(names, name) })
		return slices.Index(names, cmp.Or(name, wanted[0]))
	}
	e := &export{
		from: find("source", "ip.src", "ipv6.src"), to: find("destination", "ip.dst", "ipv6.dst"),
		protocol: find("protocol"), info: find("info"),
	}
	h = header{columns: len(names), nsPerUnit: int64(sim.Second), export: e}
	h.timeAt = find("frame.time_relative", "frame.time_epoch", "time", "cls_time")
	h.bytesAt = find("pgm.hdr.tsdulen", "udp.length", "tcp.len", "data.len", "frame.len", "ip.len", "length")
	if h.timeAt < 0 || h.bytesAt < 0 {
		return header{}, false
	}
	size := names[h.bytesAt]
	if size == "udp.length" {
		e.headerBytes = udpHeaderBytes
	}
	e.hasFrames = slices.Contains([]string{"frame.len", "ip.len", "length"}, size)
	isOfFields := strings.Contains(names[h.timeAt]+size, ".")
	return h, isOfFields || find("no.", "info") >= 0 || e.from >= 0 && e.protocol >= 0
}

// bareFieldsHeader is for tshark's fields with no header, which it knows by the nine decimals of a time.
func bareFieldsHeader(firstLine []byte) (h header, isExport bool) {
	match := regexp.MustCompile(`^\d+\.\d{9}([\t,; ])\d*\r?\n`).FindSubmatch(firstLine)
	if match == nil {
		return header{}, false
	}
	e := &export{hasFrames: true, from: -1, to: -1, protocol: -1, info: -1}
	return header{separator: rune(match[1][0]), columns: 2, bytesAt: 1, nsPerUnit: int64(sim.Second), export: e}, true
}

// An exportScan counts what the notes tell of.
type exportScan struct {
	skipped, frames int
	flows           map[string]bool
}

// payloadOf returns the text of a row's size, or "" if the row has no message.
func (s *exportScan) payloadOf(r row) string {
	const mostFlowsCounted = 100
	e := r.export
	info := r.cell(e.info)
	size := r.bytes[strings.LastIndex(r.bytes, ",")+1:] // in a tunnel a field has a value for each layer
	isPayload := !e.hasFrames
	for _, word := range []string{"Len=", "tsdu "} { // as Wireshark sums up UDP and TCP, and PGM
		if _, after, ok := strings.Cut(info, word); ok && e.hasFrames {
			size, _, _ = strings.Cut(after, " ")
			isPayload = true
		}
	}
	if bytes, err := strconv.Atoi(size); err == nil {
		size = strconv.Itoa(bytes - e.headerBytes)
	}
	if size == "" || size == "0" || r.cell(e.protocol) == "PGM" && info != "" && !strings.HasPrefix(info, "ODATA") {
		s.skipped++
		return ""
	}
	if !isPayload {
		s.frames++
	}
	if len(s.flows) < mostFlowsCounted {
		s.flows[strings.Join([]string{r.cell(e.from), r.cell(e.to), r.cell(e.protocol), portsIn(info)}, " ")] = true
	}
	return size
}

// portsIn returns the start of an info such as "5000 > 7500 Len=100".
func portsIn(info string) string {
	const portWords = 3
	words := strings.Fields(info)
	if len(words) < portWords || words[1] != ">" && words[1] != "→" {
		return ""
	}
	return strings.Join(words[:portWords], " ")
}

func (s *exportScan) notes(name string) (notes []string) {
	note := func(applies bool, format string, count int) {
		if applies {
			notes = append(notes, name+": "+fmt.Sprintf(format, count))
		}
	}
	note(s.skipped > 0, "rows with no new data, which are left out: %d", s.skipped)
	note(s.frames > 0, "sizes that may include the frame's headers (the capture itself would give the payloads): %d",
		s.frames)
	note(len(s.flows) > 1, "warning: it mixes %d or more flows, and all are replayed as one; "+
		"export one flow, or give the capture itself", len(s.flows))
	return notes
}

const secondsRemedy = "export frame.time_relative, which Wireshark shows as seconds since the first packet"
