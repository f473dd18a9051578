"""Django settings. What an installation may change comes from the environment: docs/admin/running.md."""

from labdata.settings.base import *  # noqa: F403
from labdata.settings.environment import *  # noqa: F403
from labdata.settings.logs import *  # noqa: F403
from labdata.settings.oidc import *  # noqa: F403
from labdata.settings.rest import *  # noqa: F403
from labdata.settings.security import *  # noqa: F403
from labdata.settings.services import *  # noqa: F403
