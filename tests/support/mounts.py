"""Small and read-only file systems, in a mount namespace that ends with the command."""

import shutil
import subprocess

from real_data import needs

IN_NAMESPACE = ["unshare", "--mount", "--map-root-user", "bash", "-euc"]
needs_mounts = needs(
    shutil.which("unshare")
    and not subprocess.run([*IN_NAMESPACE, "true"], capture_output=True).returncode,
    "this machine does not allow mount namespaces",
)
