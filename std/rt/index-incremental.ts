// The default runtime: it collects when the program has allocated enough.

import "./block";
import "./collector";
import "./unmanaged";
