package observe

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/textfile"
)

// A logScan reads a CSV file that has a row for each sequence number whose first copy a subscriber has missed.
type logScan struct {
	session   *Session
	record    *Record
	separator rune
	titles    int // lines above the header
	hasColumn bool
	column    int
	outside   int // numbers that the publisher's capture does not reach
}

func (s *Session) readLog(in *bufio.Reader, sub Subscriber, record *Record) error {
	record.IsLog = true
	record.End = int32(len(s.Packets))
	record.address = cmp.Or(sub.Address, sub.Named)
	scan := logScan{session: s, record: record}
	lines := bufio.NewScanner(textfile.Stream(in))
	for number := 1; lines.Scan(); number++ {
		if err := scan.addLine(strings.TrimSpace(strings.TrimPrefix(lines.Text(), "\ufeff"))); err != nil {
			return badinput.Errorf("%s:%d: %w", sub.Name, number, err)
		}
	}
	switch {
	case lines.Err() != nil || !scan.hasColumn && scan.titles > 0:
		return badinput.Errorf("%s: %w", sub.Name, errNoLog)
	case !scan.hasColumn:
		return badinput.Errorf("%s: the file is empty; a log without any loss still has the header seq", sub.Name)
	case !record.address.IsValid():
		return badinput.Errorf("%s: a log does not tell whose it is; give the address, as in ADDRESS=%[1]s", sub.Name)
	case record.address == s.Publisher:
		return isPublisher(sub.Name, s.Publisher)
	case scan.outside > 0 && len(record.Gaps) == 0:
		return badinput.Errorf("%s: none of its numbers is in the publisher's capture, which has %s; "+
			"give a log of PGM's sequence numbers from the same session", sub.Name, s.numbers())
	case scan.outside > 0:
		record.notes = append(record.notes, leftOut(sub.Name, scan.outside, "outside the publisher's capture"))
	}
	slices.Sort(record.Gaps)
	record.Gaps = slices.Compact(record.Gaps)
	return nil
}

var errNoLog = errors.New("this is neither a capture nor a log of missed sequence numbers; " +
	"give a pcap or pcapng file, or CSV with the column seq")

func (c *logScan) addLine(line string) error {
	if strings.Trim(line, csvtext.Separators) == "" || strings.HasPrefix(line, "#") {
		return nil
	}
	if !c.hasColumn {
		if isRow, err := c.findColumn(line); !isRow {
			return err
		}
	}
	cells, err := c.split(line)
	if err != nil || len(cells) <= c.column {
		return errors.New("the row has no sequence number; mend it")
	}
	cell := strings.TrimSuffix(strings.TrimSpace(cells[c.column]), ".0") // as pandas may write it
	seq, err := strconv.ParseUint(cell, 10, 32)
	if digits, isHex := strings.CutPrefix(cell, "0x"); isHex {
		seq, err = strconv.ParseUint(digits, 16, 32)
	}
	if err != nil {
		return fmt.Errorf("%s is no sequence number; write a whole one from 0 to 4294967295", badinput.Quote(cell))
	}
	if packet, ok := c.session.packetOf(uint32(seq)); ok {
		c.record.Gaps = append(c.record.Gaps, packet)
	} else {
		c.outside++
	}
	return nil
}

func (c *logScan) split(line string) ([]string, error) {
	if !strings.Contains(line, `"`) {
		return strings.Split(line, string(c.separator)), nil
	}
	return csvtext.NewReader(strings.NewReader(line), c.separator).Read()
}

// findColumn takes each line up to the header. A bare number as the first says that there is none.
func (c *logScan) findColumn(line string) (isRow bool, err error) {
	const mostTitles = 10
	c.separator = ','
	if at := strings.IndexAny(line, ",;\t|"); at >= 0 {
		c.separator = rune(line[at])
	}
	names, _ := c.split(line) // a title need not be CSV
	if len(names) == 1 && unicode.IsDigit(rune(line[0])) && c.titles == 0 {
		c.hasColumn = true
		return true, nil
	}
	column := slices.IndexFunc(names, namesSequenceNumbers)
	if column < 0 {
		if c.titles++; c.titles > mostTitles {
			return false, errNoLog
		}
		return false, nil
	}
	c.hasColumn = true
	c.column = column
	if others := slices.Delete(names, column, column+1); len(others) > 0 {
		note := fmt.Sprintf("%s: each row is one packet of one receiver; unused columns: %s",
			c.record.Name, badinput.Quote(strings.Join(others, ", ")))
		c.record.notes = append(c.record.notes, note)
	}
	return false, nil
}

func namesSequenceNumbers(name string) bool {
	known := []string{"seq", "sqn", "seqno", "seqnum", "sequence", "sequencenumber", "missed", "missedseq", "missing"}
	letters := prose.Replace(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) }, -1)
	return slices.Contains(known, letters)
}
