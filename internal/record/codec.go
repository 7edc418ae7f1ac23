// Package record stores finished runs, and the folder that holds them.
package record

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash"
	"hash/crc32"
	"io"
	"os"

	"github.com/golang/protobuf/proto" //nolint:staticcheck // deprecated, but the project's chosen codec

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/badinput"
)

// formatVersion rises only with a change that older releases would misread.
const formatVersion = 1

// ErrDamaged says that a file is torn or altered.
var ErrDamaged = errors.New("damaged")

// A protobuf tag is a field's number above three bits that give its wire type.
const (
	wireTypeBits = 3
	wireTypeMask = 1<<wireTypeBits - 1
	wireVarint   = 0
	wireBytes    = 2
	wireFixed32  = 5
)

// Every file starts with its version, and ends with its checksum.
const (
	versionField  = 1
	checksumField = 15
	versionTag    = versionField<<wireTypeBits | wireVarint
	checksumTag   = checksumField<<wireTypeBits | wireFixed32
	checksumBytes = 1 + crc32.Size
)

func newChecksum() hash.Hash32 { return crc32.New(crc32.MakeTable(crc32.Castagnoli)) }

// An encoder writes one message in parts, which protobuf reads as their merger.
type encoder struct {
	file *atomicfile.File
	sum  hash.Hash32
	err  error
}

func newEncoder(path string) (*encoder, error) {
	file, err := atomicfile.Create(path)
	if err != nil {
		return nil, err
	}
	e := &encoder{file: file, sum: newChecksum()}
	e.write([]byte{versionTag, formatVersion})
	return e, nil
}

func (e *encoder) write(data []byte) {
	e.sum.Write(data)
	if _, err := e.file.Write(data); err != nil && e.err == nil {
		e.err = e.file.Commit() // which words the error, and cleans up
	}
}

func (e *encoder) put(part proto.Message) {
	if e.err != nil {
		return
	}
	data, err := proto.Marshal(part)
	if err != nil {
		e.err = err
		return
	}
	e.write(data)
}

func (e *encoder) commit() error {
	e.write(binary.LittleEndian.AppendUint32([]byte{checksumTag}, e.sum.Sum32()))
	if e.err != nil {
		return e.err
	}
	return e.file.Commit()
}

// decode checks a whole file, then hands over each field in a message of its own.
// into returns the message for a field number, or nil to skip the field.
func decode(path string, into func(field int) proto.Message, got func(proto.Message)) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	size, err := verify(f)
	if err != nil {
		return err
	}
	r := bufio.NewReader(io.NewSectionReader(f, 0, size))
	if err := readVersion(r, path); err != nil {
		return err
	}
	var data []byte
	for {
		tag, err := binary.ReadUvarint(r)
		if errors.Is(err, io.EOF) {
			return nil
		}
		length, err := binary.ReadUvarint(r)
		if err != nil || tag&wireTypeMask != wireBytes || length > uint64(size) {
			return ErrDamaged
		}
		m := into(int(tag >> wireTypeBits))
		if m == nil {
			if _, err := r.Discard(int(length)); err != nil {
				return ErrDamaged
			}
			continue
		}
		data = binary.AppendUvarint(data[:0], tag)
		data = binary.AppendUvarint(data, length)
		head := len(data)
		data = append(data, make([]byte, length)...)
		if _, err := io.ReadFull(r, data[head:]); err != nil {
			return ErrDamaged
		}
		if err := proto.UnmarshalMerge(data, m); err != nil {
			return ErrDamaged
		}
		got(m)
	}
}

func readVersion(r *bufio.Reader, path string) error {
	tag, _ := r.ReadByte()
	version, err := binary.ReadUvarint(r)
	if err != nil || tag != versionTag {
		return ErrDamaged
	}
	if version > formatVersion {
		return badinput.Errorf("%s has format version %d, and this pgmsim reads up to %d; use a newer pgmsim",
			path, version, formatVersion)
	}
	return nil
}

// verify returns the size of what the checksum covers.
func verify(f *os.File) (int64, error) {
	info, err := f.Stat()
	if err != nil {
		return 0, err
	}
	size := info.Size() - checksumBytes
	if size < 0 {
		return 0, ErrDamaged
	}
	sum := newChecksum()
	if _, err := io.CopyN(sum, f, size); err != nil {
		return 0, err
	}
	var tail [checksumBytes]byte
	if _, err := io.ReadFull(f, tail[:]); err != nil {
		return 0, err
	}
	if tail[0] != checksumTag || binary.LittleEndian.Uint32(tail[1:]) != sum.Sum32() {
		return 0, ErrDamaged
	}
	return size, nil
}

// message spares the other files the deprecated import.
type message = proto.Message
