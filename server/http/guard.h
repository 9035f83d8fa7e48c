/* Who may ask. Each check refuses the request and returns false if it fails. */
#pragma once

#include "server/http/request.h"

/* Keeps foreign web pages out. One may send a request here, which then has a foreign Origin; or point its own name at
 * this machine (DNS rebinding), and then the Host is foreign. */
bool guard_site(request *call);
bool guard_token(request *call);
