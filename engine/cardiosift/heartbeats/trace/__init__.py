"""The heart trace: the leads combined, band by band and moment by moment, so that the noise cancels."""

from cardiosift.heartbeats.trace.result import TRACE_CAVEAT, HeartTrace
from cardiosift.heartbeats.trace.tracer import HeartTracer, heart_trace

__all__ = ["TRACE_CAVEAT", "HeartTrace", "HeartTracer", "heart_trace"]
