package io.gatehouse.web.feature.login;

import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.Session;
import io.gatehouse.web.feature.login.realm.Realm;
import java.util.Optional;

/**
 * One request at a login or role filter.
 *
 * @param login the login that a flow would raise, unlock or change; missing for a first login
 */
record LoginContext(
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

    LoginContext with(Optional<Login> other) {
        return new LoginContext(exchange, request, issuer, slot, other, certificate);
    }

    LoginContext forNewTarget() {
        return new LoginContext(exchange, new LoginRequest(exchange), issuer, slot, login, certificate);
    }

    LoginContext in(Issuer other) {
        return new LoginContext(exchange, request, other, slot, login, certificate);
    }
}
