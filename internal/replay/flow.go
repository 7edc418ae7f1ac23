package replay

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"

	"pgmsim/internal/base/badinput"
	"pgmsim/pgm"
)

var errSeveralFlows = errors.New("several flows fit")

// A flowScan follows the one flow that the filter takes.
type flowScan struct {
	file *File
	take func(pgm.Message) error

	chosen flow
	tunnel tunnel // of its first packet
	clock  clock
	seen   numbers

	repeated, unread, tunnelled, elsewhere int // packets
	cut                                    int // the number of a last packet that is not whole
}

// scanFlow passes on the messages of a capture. The notes say what was left out.
func (f *File) scanFlow(in *bufio.Reader, take func(pgm.Message) error) (notes []string, err error) {
	scan := flowScan{file: f, take: take, clock: captureClock()}
	scan.cut, err = f.eachFrame(in, scan.add)
	return scan.notes(), cmp.Or(err, scan.clock.check(f.name))
}

func (c *flowScan) add(fr frame) error {
	s, err := fr.segment()
	if s.bytes > mostMessageBytes {
		err = errMalformed
	}
	if err != nil {
		return c.passOver(fr, s.flow, err)
	}
	if s.opens && s.flow == c.chosen {
		c.seen.restart()
	}
	if s.bytes == 0 || !s.isTakenBy(c.file.flows) {
		return nil
	}
	if c.chosen == (flow{}) {
		c.chosen = s.flow
		c.tunnel = s.tunnel
	}
	if s.flow != c.chosen {
		return errSeveralFlows
	}
	if s.protocol == protocolUDP && s.tunnel != c.tunnel { // which has no numbers to tell a copy by
		c.elsewhere++
		return nil
	}
	at, err := c.clock.at(fr.atNs)
	if err != nil {
		return badinput.Errorf("%s: %w", c.file.wherePacket(fr.number), err)
	}
	bytes := c.newBytes(s)
	if bytes == 0 {
		c.repeated++
		return nil
	}
	if s.tunnel != (tunnel{}) {
		c.tunnelled++
	}
	return c.take(pgm.Message{At: at, Bytes: bytes})
}

// newBytes leaves out what the flow has carried before. UDP has no way to tell.
func (c *flowScan) newBytes(s segment) int {
	switch s.protocol {
	case protocolTCP:
		return c.seen.add(s.seq, s.bytes)
	case protocolPGM:
		return c.seen.add(s.seq, 1) * s.bytes
	}
	return s.bytes
}

// passOver fails for a damaged packet that may be of the flow.
func (c *flowScan) passOver(fr frame, known flow, why error) error {
	where := c.file.wherePacket
	switch {
	case errors.Is(why, errUnknownLink):
		c.unread++
		return nil
	case errors.Is(why, errNoMessage), !c.file.flows.mayTake(known):
		return nil
	case errors.Is(why, errSnapped):
		return badinput.Errorf("%s: %w; capture again with a snap length of 256 bytes or more", where(fr.number), why)
	}
	return badinput.Errorf("%s: %w; name a flow that it is not of in traffic.flow, or remove it: editcap IN OUT %d",
		where(fr.number), why, fr.number)
}

func (c *flowScan) notes() []string {
	notes := c.clock.notes(c.file.name)
	note := func(count int64, what string) {
		if count > 0 {
			notes = append(notes, fmt.Sprintf("%s: %s: %d", c.file.name, what, count))
		}
	}
	note(int64(c.cut), "the file is cut off, and ends within a packet that is left out, number")
	note(int64(c.tunnelled), "messages that are taken out of a tunnel")
	note(int64(c.repeated), "packets that only repeat earlier data, and are left out")
	note(int64(c.elsewhere), "datagrams that are not in the tunnel of the first, and are left out as copies")
	note(int64(c.unread), "packets of a link type that is not read, which are left out")
	if c.chosen.protocol == protocolPGM {
		note(c.seen.missing(), "ODATA packets that the capture missed, and that are not replayed")
	} else {
		note(c.seen.missing(), "bytes that the capture missed, and that are not replayed")
	}
	return notes
}
