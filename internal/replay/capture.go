package replay

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"pgmsim/internal/base/badinput"
)

// isCapture knows pcapng, and pcap in both byte orders with microseconds or nanoseconds.
func isCapture(in *bufio.Reader) bool {
	return startsWith(in, pcapngMagic, "\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1", "\xa1\xb2\x3c\x4d")
}

// A frame is one packet of a capture. Its data lasts until the next is read.
type frame struct {
	number int // from 1, as Wireshark counts
	atNs   int64
	link   layers.LinkType
	view
}

// A captureReader gives the next frame without its number, or io.EOF at a clean end.
type captureReader func() (frame, error)

// eachFrame passes on every packet of a capture. One whose writer was stopped may end within a packet, which is cut.
func (f *File) eachFrame(in *bufio.Reader, take func(frame) error) (cut int, err error) {
	newReader := newPcapReader
	if startsWith(in, pcapngMagic) {
		newReader = newPcapngReader
	}
	metered := &meter{in: in}
	next, err := newReader(metered)
	if err != nil {
		return 0, unreadable(f.name+": the capture's header", err)
	}
	for number := 1; ; number++ {
		metered.usedBytes = 0
		fr, err := next()
		switch {
		case errors.Is(err, io.EOF):
			return 0, nil
		case errors.Is(err, io.ErrUnexpectedEOF) && number > 1:
			return number, nil
		case errors.Is(err, errNoTime):
			return 0, badinput.Errorf("%s: %w", f.wherePacket(number), err)
		case err != nil:
			return 0, unreadable(f.wherePacket(number), err)
		}
		fr.number = number
		if err := take(fr); err != nil {
			return 0, err
		}
	}
}

func (f *File) wherePacket(number int) string { return fmt.Sprintf("%s: packet %d", f.name, number) }

func newFrame(atNs int64, link layers.LinkType, data []byte, wireBytes int) frame {
	return frame{atNs: atNs, link: link, view: view{data: data, wireBytes: max(wireBytes, len(data))}}
}

func newPcapReader(in io.Reader) (captureReader, error) {
	const usualSnapBytes = 1 << 18
	r, err := pcapgo.NewReader(in)
	if err != nil {
		return nil, err
	}
	r.SetSnaplen(usualSnapBytes) // as some writers' headers state less than their packets have
	return func() (frame, error) {
		data, info, err := r.ZeroCopyReadPacketData()
		if errors.Is(err, io.EOF) && info.CaptureLength > 0 { // a record's header, and none of its data
			err = io.ErrUnexpectedEOF
		}
		return newFrame(info.Timestamp.UnixNano(), r.LinkType(), data, info.Length), err
	}, nil
}

func (f *File) emptyCapture() error {
	return badinput.Errorf("%s: the capture is empty; capture again while the traffic flows", f.name)
}

func (f *File) unknownLink(fr frame) error {
	return badinput.Errorf("%s: link type %d is not read; capture on Ethernet, loopback, raw IP or Linux's any",
		f.name, fr.link)
}
