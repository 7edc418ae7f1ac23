package replay

import (
	"bufio"
	"cmp"
	"errors"
	"io"

	"pgmsim/internal/base/badinput"
)

// A Handler says what to do with a file, by its content.
type Handler struct {
	Packet func(*Packet) error
	Text   func(*bufio.Reader) error // for a file that is no capture; nil refuses one
}

// ReadPGM passes on the PGM packets of a capture, in one pass. It counts the frames whose headers it could not read.
func ReadPGM(name string, open Opener, h Handler) (damaged int, err error) {
	f := &File{name: name, open: open}
	err = f.read(func(in *bufio.Reader) error {
		if _, err := in.Peek(1); err != nil && !errors.Is(err, io.EOF) {
			return unreadable(name, err)
		}
		if isCapture(in) {
			damaged, err = f.eachPacket(in, h.Packet)
			return err
		}
		if err := f.refusePacked(in); err != nil {
			return err
		}
		if h.Text == nil {
			return badinput.Errorf("%s: this is no pcap or pcapng capture; make one with tcpdump -w", name)
		}
		return h.Text(in)
	})
	return damaged, err
}

const snapRemedy = "capture again with a snap length of 400 bytes or more"

func (f *File) eachPacket(in *bufio.Reader, take func(*Packet) error) (damaged int, err error) {
	var p Packet
	var last frame
	var found, unread, snapped, cut int
	firstCut := 0
	cutLast, err := f.eachFrame(in, func(fr frame) error {
		last = fr
		p.Session = TSI{}
		err := fr.readPacket(&p)
		switch {
		case err == nil:
			found++
			return take(&p)
		case errors.Is(err, errNoMessage):
		case errors.Is(err, errUnknownLink):
			unread++
		case errors.Is(err, errSnapped) && p.Session != TSI{}: // such as a NAK without the end of its list
			firstCut = cmp.Or(firstCut, fr.number)
			cut++
		case errors.Is(err, errSnapped):
			snapped++
		default:
			damaged++
		}
		return nil
	})
	damaged += min(cutLast, 1)
	const foundForEachCut = 2000
	switch {
	case err == nil && cut*foundForEachCut > found:
		return 0, badinput.Errorf("%s: %w; %s", f.wherePacket(firstCut), errSnapped, snapRemedy)
	case err != nil || found > 0:
		return damaged + snapped + cut, err
	case last.number == 0:
		return 0, f.emptyCapture()
	case unread == last.number:
		return 0, f.unknownLink(last)
	case snapped > 0:
		return 0, badinput.Errorf("%s: the snap length cuts off what would show PGM; %s", f.name, snapRemedy)
	}
	return 0, badinput.Errorf("%s: none of its %d packets is PGM, over IP or in UDP; "+
		"capture again on the session's interface while data flows", f.name, last.number)
}
