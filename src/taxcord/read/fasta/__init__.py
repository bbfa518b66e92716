"""FASTA, read as a stream, so that gigabytes of sequence cost no memory."""

from taxcord.read.fasta.headers import Header, split_header
from taxcord.read.fasta.records import Record, read_records

__all__ = ["Header", "Record", "read_records", "split_header"]
