package replay

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"unicode"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/base/units"
	"pgmsim/sim"
)

// A header says how to read the rows below it.
type header struct {
	line            int
	separator       rune
	columns         int
	timeAt, bytesAt int
	nsPerUnit       int64
	export          *export // nil unless Wireshark or tshark wrote it
}

// findHeader reads past any title or notes.
func (f *File) findHeader(in *bufio.Reader) (header, error) {
	const mostLinesAbove, longestBareRow = 100, 64
	start, _ := in.Peek(longestBareRow) // whoever reads on meets the same error
	if h, isExport := bareFieldsHeader(start); isExport {
		return h, nil
	}
	for line := 1; line <= mostLinesAbove; line++ {
		text, err := in.ReadSlice('\n')
		if slices.Contains(text, 0) || errors.Is(err, bufio.ErrBufferFull) {
			return header{}, badinput.Errorf("%s: this is neither a pcap or pcapng capture, nor CSV text; "+
				"check the file, or convert a capture with editcap -F pcapng", f.name)
		}
		if err != nil && !errors.Is(err, io.EOF) {
			return header{}, unreadable(fmt.Sprintf("%s:%d", f.name, line), err)
		}
		for _, separator := range csvtext.Separators {
			unmarked := strings.TrimLeft(string(text), "\ufeff#")
			names, _ := csvtext.NewReader(strings.NewReader(unmarked), separator).Read() // a title need not be CSV
			h, isHeader, err := readHeader(names)
			if err != nil && separator != ' ' { // a sentence may speak of time and bytes
				return header{}, badinput.Errorf("%s:%d: %w", f.name, line, err)
			}
			if err == nil && isHeader {
				h.line = line
				h.separator = separator
				return h, nil
			}
		}
	}
	return header{}, badinput.Errorf("%s:1: the file is of no known format: it is no capture, "+
		"and has no CSV header of times and sizes; put time_ms,bytes above the rows, "+
		"or to send a file of this size, set traffic.size", f.name)
}

// readHeader takes names such as time_ms, "Time (s)" and size_bytes, in any order and among others.
func readHeader(names []string) (h header, isHeader bool, err error) {
	if h, isExport := exportHeader(names); isExport {
		return h, true, nil
	}
	if slices.Contains(names, "frame.time") || slices.Contains(names, "frame.time_delta") {
		return header{}, true, errors.New("it lacks a time in seconds from a start, or a size; " + secondsRemedy)
	}
	var times, sizes []int
	unit := ""
	for i, name := range names {
		words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool {
			return !unicode.IsLetter(r) && !unicode.IsDigit(r)
		})
		words = slices.DeleteFunc(words, func(word string) bool { return word == "in" })
		joined := strings.Join(words, "")
		if rest, ok := timeUnit(joined); ok {
			times = append(times, i)
			unit = rest
		}
		if slices.Contains([]string{"bytes", "size", "length", "sizebytes", "lengthbytes"}, joined) {
			sizes = append(sizes, i)
		}
	}
	switch {
	case times == nil || sizes == nil:
		return header{}, false, nil
	case len(times) > 1 || len(sizes) > 1:
		return header{}, true, errors.New("several columns could be the time or the size; keep one of each")
	case unit == "":
		return header{}, true, fmt.Errorf("column %s has no unit; name it time_ms, time_s, time_us or time_ns",
			badinput.Quote(names[times[0]]))
	}
	msPerUnit, _ := units.MsPer(unit)
	nsPerUnit := int64(math.Round(msPerUnit * float64(sim.Millisecond)))
	return header{columns: len(names), timeAt: times[0], bytesAt: sizes[0], nsPerUnit: nsPerUnit}, true, nil
}

// timeUnit reports whether a name, without its punctuation, is that of the time. The unit may be empty.
func timeUnit(name string) (unit string, ok bool) {
	for _, word := range []string{"timestamp", "time"} {
		unit, ok = strings.CutPrefix(name, word)
		_, isUnit := units.MsPer(unit)
		if ok && (isUnit || unit == "") {
			return unit, true
		}
	}
	return "", false
}
