from fractions import Fraction

import av


def write_video(path, frames, codec="mpeg4", rate=10, stamps=None, **settings):
    """`stamps` are the frames' times, in ticks of 1 / rate."""
    with av.open(str(path), "w") as container:
        stream = container.add_stream(codec, rate)
        stream.height, stream.width = frames[0].shape[:2]
        stream.bit_rate = 20_000_000
        for name, value in settings.items():
            setattr(stream.codec_context, name, value)
        for index, pixels in enumerate(frames):
            frame = av.VideoFrame.from_ndarray(
                pixels, format="gray" if pixels.ndim == 2 else "rgb24"
            )
            frame.pts, frame.time_base = stamps[index] if stamps else index, Fraction(1, rate)
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
    return path
