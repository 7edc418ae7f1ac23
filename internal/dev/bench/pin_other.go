//go:build unix && !linux

package main

import "errors"

func stayOnOneCore() error { return errors.ErrUnsupported }
