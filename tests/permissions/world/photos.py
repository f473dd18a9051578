from django.core.files.base import ContentFile

from labdata.intake.photos.uploads import add_photo
from tests.permissions.world import SECRET
from tests.support.images import image_bytes


def populate(lab, records):
    content = ContentFile(image_bytes(), f"{SECRET}.png")
    records["photo"] = add_photo(lab.manager, records["crackmap"], content, caption=SECRET)
