package replay

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"slices"

	"github.com/gopacket/gopacket/layers"
)

// pcapng is read here, as gopacket takes a tick of a whole second for a microsecond, rounds a binary tick, and
// refuses version 1.2, which some writers have put for 1.0.

const pcapngMagic = "\x0a\x0d\x0d\x0a"

// The types of the blocks that matter.
const (
	sectionBlock   = 0x0a0d0d0a
	interfaceBlock = 1
	oldPacketBlock = 2
	untimedBlock   = 3
	packetBlock    = 6
)

const wordBytes = 4

var (
	errNoTime     = errors.New("it has no time; capture again with times")
	errShortBlock = errors.New("a block's lengths do not agree")
)

type pcapngReader struct {
	in         io.Reader
	order      binary.ByteOrder
	interfaces []captureInterface // of the section
	block      []byte
}

type captureInterface struct {
	link           layers.LinkType
	ticksPerSecond uint64
	offsetSeconds  int64
}

func newPcapngReader(in io.Reader) (captureReader, error) {
	r := &pcapngReader{in: in}
	_, body, err := r.readBlock()
	if err == nil {
		err = r.startSection(body)
	}
	return r.next, err
}

func (r *pcapngReader) next() (frame, error) {
	for {
		kind, body, err := r.readBlock()
		switch {
		case err != nil:
		case kind == sectionBlock:
			err = r.startSection(body)
		case kind == interfaceBlock:
			err = r.addInterface(body)
		case kind == untimedBlock:
			err = errNoTime
		case kind == packetBlock, kind == oldPacketBlock:
			return r.packet(kind, body)
		}
		if err != nil {
			return frame{}, err
		}
	}
}

// readBlock returns what stands between a block's two lengths. That lasts until the next.
func (r *pcapngReader) readBlock() (kind uint32, body []byte, err error) {
	const leastBytes, lengthAt, bodyAt, byteOrderMagic = 12, 4, 8, 0x1a2b3c4d
	r.block = slices.Grow(r.block[:0], leastBytes)[:leastBytes]
	if _, err := io.ReadFull(r.in, r.block); err != nil {
		return 0, nil, err
	}
	if string(r.block[:lengthAt]) == pcapngMagic {
		r.order = binary.LittleEndian
		if binary.BigEndian.Uint32(r.block[bodyAt:]) == byteOrderMagic {
			r.order = binary.BigEndian
		}
	}
	size := int(r.order.Uint32(r.block[lengthAt:]))
	switch {
	case size > mostRecordBytes:
		return 0, nil, errLongRecord
	case size < leastBytes:
		return 0, nil, errShortBlock
	}
	r.block = slices.Grow(r.block, size-leastBytes)[:size]
	_, err = io.ReadFull(r.in, r.block[leastBytes:])
	switch {
	case errors.Is(err, io.EOF):
		err = io.ErrUnexpectedEOF
	case err == nil && int(r.order.Uint32(r.block[size-wordBytes:])) != size:
		err = errShortBlock
	}
	return r.order.Uint32(r.block), r.block[bodyAt : size-wordBytes], err
}

func (r *pcapngReader) startSection(body []byte) error {
	const leastBytes, majorAt = 16, 4
	if len(body) < leastBytes {
		return errShortBlock
	}
	if major := r.order.Uint16(body[majorAt:]); major != 1 {
		return fmt.Errorf("pcapng has no version %d", major)
	}
	r.interfaces = r.interfaces[:0]
	return nil
}

func (r *pcapngReader) addInterface(body []byte) error {
	const optionsAt, lengthAt, resolutionOption, offsetOption, offsetBytes = 8, 2, 9, 14, 8
	const microseconds, mostInterfaces = 1e6, 1 << 16
	if len(body) < optionsAt || len(r.interfaces) == mostInterfaces {
		return errShortBlock
	}
	card := captureInterface{link: layers.LinkType(r.order.Uint16(body)), ticksPerSecond: microseconds}
	for options := body[optionsAt:]; len(options) >= wordBytes; {
		code := r.order.Uint16(options)
		size := int(r.order.Uint16(options[lengthAt:]))
		value := options[wordBytes:]
		switch {
		case size > len(value):
			return errShortBlock
		case code == resolutionOption && size == 1:
			card.ticksPerSecond = ticksPerSecond(value[0])
		case code == offsetOption && size == offsetBytes:
			card.offsetSeconds = int64(r.order.Uint64(value))
		}
		padded := (size + wordBytes - 1) / wordBytes * wordBytes
		options = value[min(padded, len(value)):]
	}
	if card.ticksPerSecond == 0 {
		return errors.New("an interface's tick is too short to count")
	}
	r.interfaces = append(r.interfaces, card)
	return nil
}

// ticksPerSecond reads a power of ten, or with the top bit one of two. It is 0 if that overflows.
func ticksPerSecond(resolution byte) uint64 {
	const binaryBit, mostDigits = 0x80, 19
	switch {
	case resolution&binaryBit != 0:
		return 1 << (resolution &^ binaryBit)
	case resolution > mostDigits:
		return 0
	}
	return uint64(math.Pow10(int(resolution)))
}

func (r *pcapngReader) packet(kind uint32, body []byte) (frame, error) {
	const highTicksAt, lowTicksAt, capturedAt, wireAt, dataAt = 4, 8, 12, 16, 20
	if len(body) < dataAt || int(r.order.Uint32(body[capturedAt:])) > len(body)-dataAt {
		return frame{}, errShortBlock
	}
	index := int(r.order.Uint32(body))
	if kind == oldPacketBlock {
		index = int(r.order.Uint16(body))
	}
	if index >= len(r.interfaces) {
		return frame{}, fmt.Errorf("interface %d is not described", index)
	}
	card := r.interfaces[index]
	ticks := uint64(r.order.Uint32(body[highTicksAt:]))<<32 | uint64(r.order.Uint32(body[lowTicksAt:]))
	data := body[dataAt:][:r.order.Uint32(body[capturedAt:])]
	return newFrame(card.nsOf(ticks), card.link, data, int(r.order.Uint32(body[wireAt:]))), nil
}

func (c captureInterface) nsOf(ticks uint64) int64 {
	const nsPerSecond = 1e9
	high, low := bits.Mul64(ticks%c.ticksPerSecond, nsPerSecond)
	ns, _ := bits.Div64(high, low, c.ticksPerSecond)
	return (int64(ticks/c.ticksPerSecond)+c.offsetSeconds)*nsPerSecond + int64(ns)
}
