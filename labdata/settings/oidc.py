"""Signing in through an OpenID Connect provider, where the environment names one."""

import hashlib
from urllib.parse import urlsplit

from labdata.settings.base import INSTALLED_APPS, MIDDLEWARE
from labdata.settings.environment import env, needed
from labdata.settings.security import CONTENT_SECURITY_POLICY

LABDATA_OIDC_ISSUER = env.str("LABDATA_OIDC_ISSUER", "").rstrip("/")
LABDATA_OIDC_NAME = env.str("LABDATA_OIDC_NAME", "") or urlsplit(LABDATA_OIDC_ISSUER).hostname
LABDATA_OIDC_CREATE_ACCOUNTS = env.bool("LABDATA_OIDC_CREATE_ACCOUNTS", False)
# A subject is unique only within its issuer, so another issuer must not inherit the links.
LABDATA_OIDC_PROVIDER = hashlib.sha256(LABDATA_OIDC_ISSUER.encode()).hexdigest()[:16]

if LABDATA_OIDC_ISSUER:
    INSTALLED_APPS.extend(
        [
            "allauth",
            "allauth.account",
            "allauth.socialaccount",
            "allauth.socialaccount.providers.openid_connect",
        ]
    )
    MIDDLEWARE.append("allauth.account.middleware.AccountMiddleware")
    # Browsers hold the redirects that follow a form to this too, and a provider may pass on to other hosts.
    _issuer = urlsplit(LABDATA_OIDC_ISSUER)
    CONTENT_SECURITY_POLICY["DIRECTIVES"]["form-action"] += ["https:", f"{_issuer.scheme}://{_issuer.netloc}"]
    ACCOUNT_EMAIL_VERIFICATION = "none"
    SOCIALACCOUNT_ADAPTER = "labdata.web.accounts.oidc.Adapter"
    SOCIALACCOUNT_PROVIDERS = {
        "openid_connect": {
            "APPS": [
                {
                    "provider_id": LABDATA_OIDC_PROVIDER,
                    "name": LABDATA_OIDC_NAME,
                    "client_id": needed("LABDATA_OIDC_CLIENT_ID", by="LABDATA_OIDC_ISSUER"),
                    "secret": needed("LABDATA_OIDC_CLIENT_SECRET", by="LABDATA_OIDC_ISSUER"),
                    "settings": {"server_url": LABDATA_OIDC_ISSUER, "oauth_pkce_enabled": True},
                }
            ]
        }
    }
