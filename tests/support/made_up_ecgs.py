"""Simulated ECGs with known beats, and writers of the formats that hold them."""

import datetime
import gzip
import io
import json
import struct

import edfio
import numpy as np
import wfdb

# The P, Q, R, S and T waves: their times and widths in seconds, and their heights in mV.
NORMAL = [(-0.16, 0.025, 0.12), (-0.025, 0.008, -0.1), (0, 0.01, 1), (0.028, 0.01, -0.25)]
NORMAL += [(0.22, 0.045, 0.3)]
VENTRICULAR = [(0, 0.028, -1.5), (0.06, 0.03, 0.5), (0.25, 0.06, 0.5)]
NAME, BIRTH = "Quillfeather", "1961"
START = 9 * 3600 + 30 * 60 + 15


def beat_times(seconds=40, seed=0, mean=0.8, sd=0.03):
    times = np.cumsum(np.random.default_rng(seed).normal(mean, sd, int(2 * seconds / mean)))
    return times[times < seconds - 0.4]


def ecg(times, rate, seconds=40, ventricular=(), noise=0.01, normal=NORMAL):
    """`ventricular` holds the indices of the beats that have that shape."""
    signal = np.random.default_rng(1).normal(0, noise, round(seconds * rate))
    for index, time in enumerate(times):
        near = np.arange(max(int((time - 0.4) * rate), 0), min((time + 0.5) * rate, len(signal)))
        for offset, width, height in VENTRICULAR if index in ventricular else normal:
            signal[near.astype(int)] += height * np.exp(
                -(((near / rate - time - offset) / width) ** 2) / 2
            )
    return signal


def pulse(times, rate, seconds=40):
    return ecg(times, rate, seconds, noise=0.001, normal=[(0, 0.07, 1), (0.2, 0.1, 0.5)])


def noise(rate, seconds=40, seed=2):
    return np.random.default_rng(seed).normal(0, 0.1, round(seconds * rate))


def edf(channels, rate, kind="EDF", annotations=None):
    signal, file = (edfio.BdfSignal, edfio.Bdf) if kind == "BDF" else (edfio.EdfSignal, edfio.Edf)
    stream = io.BytesIO()
    file(
        [signal(samples, rate, label=label) for label, samples in channels.items()],
        patient=edfio.Patient(name=NAME, birthdate=datetime.date(int(BIRTH), 2, 3)),
        starttime=datetime.time(9, 30, 15),
        annotations=annotations,
    ).write(stream)
    return stream.getvalue()


def discontinuous_edf(signal, rate):
    """Seconds 20 to 29 are left out, as when a recorder is paused."""
    content = edf({"ECG": signal}, rate, annotations=[]).replace(b"EDF+C", b"EDF+D")
    count = len(signal) // rate
    header, size = content[:768], (len(content) - 768) // count
    header = header[:236] + str(count - 10).ljust(8).encode() + header[244:]
    return header + content[768 : 768 + 20 * size] + content[768 + 30 * size :]


def ishne(leads, rate, codes=(6, 11)):
    samples = np.nan_to_num(np.rint(1000 * np.array(leads).T), nan=-32768).astype("<i2")
    header = bytearray(522)
    header[:8], header[28 : 28 + len(NAME)] = b"ISHNE1.0", NAME.encode()
    struct.pack_into("<4i", header, 10, 0, len(samples), 522, 522)
    struct.pack_into("<3h", header, 132, 3, 2, int(BIRTH))
    struct.pack_into(f"<4h{len(leads)}h", header, 150, 9, 30, 15, len(leads), *codes[: len(leads)])
    struct.pack_into("<h", header, 272, rate)
    return bytes(header) + samples.tobytes()


def write_wfdb(folder, name, channels, rate, fmt="16"):
    folder.mkdir(parents=True, exist_ok=True)
    count = len(channels)
    wfdb.wrsamp(
        name,
        rate,
        ["mV"] * count,
        list(channels),
        np.array(list(channels.values())).T,
        fmt=[fmt] * count,
        adc_gain=[400] * count,
        baseline=[0] * count,
        comments=["Age: 61 Sex: F", NAME],
        base_time=datetime.time(9, 30, 15),
        write_dir=str(folder),
    )
    return folder / f"{name}.hea"


def apple(signal, rate, is_german=False):
    details = [
        f"Name,{NAME}",
        f'Date of Birth,"Feb 3, {BIRTH}"',
        "Recorded Date,2024-03-01 09:30:15 +0100",
        'Device,"Watch6,1"',
        f"Messrate,{rate} Hertz" if is_german else f"Sample Rate,{rate} hertz",
        *("", "", "Lead,Lead I", "Unit,µV", ""),
    ]
    values = (f"{1000 * value:.3f}".replace(".", "," if is_german else ".") for value in signal)
    return "\n".join([*details, *values, "", ""])


def opensignals(signal, rate, lost=()):
    device = {
        "sensor": ["EDA", "ECG"],
        "label": ["A1", "A2"],
        "column": ["nSeq", "I1", "A1", "A2"],
        "time": "9:30:15.0",
        "position": 0,
        "sampling rate": rate,
        "resolution": [4, 1, 10, 10],
        "comments": NAME,
    }
    top = ["# OpenSignals Text File Format", f"# {json.dumps({'00:00': device})}", "# EndOfHeader"]
    rows = (
        f"{index % 16}\t1\t300\t{round(512 + 200 * value)}\t"
        for index, value in enumerate(signal)
        if index not in lost
    )
    return "\n".join([*top, *rows, ""])


def polar(signal, rate, lost=()):
    def row(index, value):
        moment = datetime.datetime(2024, 3, 1, 9, 30, 15) + datetime.timedelta(seconds=index / rate)
        ns = 599_616_000_000_000_000 + round(index * 1e9 / rate)
        return (
            f"{moment:%Y-%m-%dT%H:%M:%S.%f}"[:-3] + f";{ns};{index * 1e3 / rate};{value * 1e3:.0f}"
        )

    rows = (row(index, value) for index, value in enumerate(signal) if index not in lost)
    return "\n".join(["Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg [uV]", *rows, ""])


def bids(signal):
    return gzip.compress("".join(f"0\t{value:.4f}\n" for value in signal).encode(), mtime=0)


def sidecar(rate):
    return json.dumps({"SamplingFrequency": rate, "Columns": ["trigger", "cardiac"]})


def table(template, signal, rate, heading=None):
    """`template` may use a sample's number `n`, its time `t` or `ms`, `mv`, and ADC `counts`."""
    rows = (
        template.format(n=n, t=n / rate, ms=1000 * n / rate, mv=mv, counts=round(512 + 200 * mv))
        for n, mv in enumerate(signal)
    )
    return "\n".join([*filter(None, [heading]), *rows, ""])
