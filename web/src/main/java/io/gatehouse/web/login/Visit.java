package io.gatehouse.web.login;

import io.gatehouse.web.auth.Realm;
import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.session.Session;
import java.util.Optional;

/**
 * One request at a login or role filter.
 *
 * @param login the login that a flow would raise, unlock or change; missing for a first login
 */
record Visit(
        Exchange exchange,
        LoginRequest request,
        Issuer issuer,
        LoginSlot slot,
        Optional<Login> login,
        Optional<ClientCertificates.Shown> certificate) {

    Realm realm() {
        return issuer.realm();
    }

    Session session() {
        return slot.session();
    }

    long now() {
        return issuer.clock().millis() / 1000;
    }

    Visit with(Optional<Login> other) {
        return new Visit(exchange, request, issuer, slot, other, certificate);
    }

    Visit in(Issuer other) {
        return new Visit(exchange, request, other, slot, login, certificate);
    }
}
