import os

from django.core.wsgi import get_wsgi_application

from labdata.chunked_bodies import with_chunked_bodies
from labdata.readers import MAX_FILE_BYTES

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labdata.settings")
application = with_chunked_bodies(get_wsgi_application(), 2 * MAX_FILE_BYTES)
