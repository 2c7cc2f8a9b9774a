// The runtime that collects only when `__collect` is called.

import "./block";
import "./collector";
import "./unmanaged";
