package io.gatehouse.web.entry.acme;

import io.gatehouse.ejb.AcmeSettings;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.TlsContexts;
import io.gatehouse.keybox.format.KeyFiles;
import io.gatehouse.keybox.pki.KeyParameters;
import io.gatehouse.keybox.pki.KeyType;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.security.KeyPair;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.shredzone.acme4j.Account;
import org.shredzone.acme4j.AccountBuilder;
import org.shredzone.acme4j.Authorization;
import org.shredzone.acme4j.Order;
import org.shredzone.acme4j.PollableResource;
import org.shredzone.acme4j.Problem;
import org.shredzone.acme4j.Session;
import org.shredzone.acme4j.Status;
import org.shredzone.acme4j.challenge.Http01Challenge;
import org.shredzone.acme4j.connector.Connection;
import org.shredzone.acme4j.connector.DefaultConnection;
import org.shredzone.acme4j.connector.NetworkSettings;
import org.shredzone.acme4j.exception.AcmeException;
import org.shredzone.acme4j.provider.GenericAcmeProvider;

/** The talk with the certificate authority, for one order. */
final class Authority {
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final long FIRST_POLL_MILLIS = 200;
    private static final long SLOWEST_POLL_MILLIS = 5000;

    private final AcmeSettings settings;
    private final SSLContext trust;
    private Optional<Instant> retryAfter = Optional.empty();

    Authority(AcmeSettings settings, SSLContext trust) {
        this.settings = settings;
        this.trust = trust;
    }

    static SSLContext trusting(AcmeSettings settings) {
        try {
            return TlsContexts.create(
                    TlsContexts.trusting(
                            settings.authorities().map(KeyFiles::certificates).orElse(List.of())),
                    Optional.empty());
        } catch (KeyboxException e) {
            throw new KeyboxException("--acme-ca (gatehouse.acme-ca) cannot be used: " + e.getMessage() + ".", e);
        }
    }

    /** {@code offer} is given the answer to a challenge, which must be served from when it returns. */
    Credential order(String domain, KeyPair accountKey, Consumer<String> offer)
            throws AcmeException, InterruptedException {
        Order order = account(accountKey).newOrder().domain(domain).create();
        for (Authorization authorization : order.getAuthorizations()) {
            if (authorization.getStatus() != Status.VALID) {
                prove(authorization, offer);
            }
        }
        awaitOtherThan(order, Set.of(Status.PENDING));
        KeyPair keys = new KeyParameters(KeyType.EC, 256).generate();
        order.execute(keys);
        if (awaitOtherThan(order, Set.of(Status.READY, Status.PROCESSING)) != Status.VALID) {
            throw refusal("The order was refused", order.getError());
        }
        return Credential.of(keys.getPrivate(), order.getCertificate().getCertificateChain());
    }

    /** What the authority asked for when it refused a request. */
    Optional<Instant> retryAfter() {
        return retryAfter;
    }

    /** For a key that it knows, the authority answers with the account that it has. */
    private Account account(KeyPair key) throws AcmeException {
        AccountBuilder builder = new AccountBuilder().useKeyPair(key).agreeToTermsOfService();
        settings.email().ifPresent(builder::addEmail);
        Account account = builder.create(new Session(settings.directory(), new Provider()));
        Optional<URI> contact = settings.email().map(address -> URI.create("mailto:" + address));
        // An authority that sends no mail keeps no address.
        if (contact.isPresent()
                && !account.getContacts().isEmpty()
                && !account.getContacts().contains(contact.get())) {
            Account.EditableAccount edit = account.modify();
            edit.getContacts().clear();
            edit.addContact(contact.get()).commit();
        }
        return account;
    }

    private static void prove(Authorization authorization, Consumer<String> offer)
            throws AcmeException, InterruptedException {
        Http01Challenge challenge = authorization
                .findChallenge(Http01Challenge.class)
                .orElseThrow(() -> new AcmeException("The authority offers no HTTP challenge"));
        offer.accept(challenge.getAuthorization());
        if (challenge.getStatus() == Status.PENDING) {
            challenge.trigger();
        }
        if (awaitOtherThan(challenge, Set.of(Status.PENDING, Status.PROCESSING)) != Status.VALID) {
            throw refusal(
                    "The challenge failed. Port 80 of this name must lead to the gateway's HTTP port",
                    challenge.getError());
        }
    }

    private static Status awaitOtherThan(PollableResource resource, Set<Status> passing)
            throws AcmeException, InterruptedException {
        Instant deadline = Instant.now().plus(PATIENCE);
        for (long pause = FIRST_POLL_MILLIS;
                passing.contains(resource.getStatus());
                pause = Math.min(2 * pause, SLOWEST_POLL_MILLIS)) {
            Instant next = resource.fetch().orElse(Instant.now());
            if (passing.contains(resource.getStatus())) {
                if (next.isAfter(deadline) || Instant.now().isAfter(deadline)) {
                    throw new AcmeException(
                            "The authority has not decided within " + PATIENCE.toMinutes() + " minutes");
                }
                Thread.sleep(
                        Math.max(pause, Duration.between(Instant.now(), next).toMillis()));
            }
        }
        return resource.getStatus();
    }

    private static AcmeException refusal(String what, Optional<Problem> problem) {
        return new AcmeException(what + problem.map(given -> ": " + given).orElse(""));
    }

    /** Has our trust, and notes Retry-After on any refusal: the library tells of it only for one kind. */
    private final class Provider extends GenericAcmeProvider {
        @Override
        public HttpClient createHttpClient(NetworkSettings network) {
            return HttpClient.newBuilder()
                    .sslContext(trust)
                    .connectTimeout(network.getTimeout())
                    .followRedirects(HttpClient.Redirect.NORMAL)
                    .build();
        }

        @Override
        public Connection connect(URI server, NetworkSettings network, HttpClient client) {
            return new DefaultConnection(createHttpConnector(network, client)) {
                @Override
                protected void sendRequest(Session session, URL url, Consumer<HttpRequest.Builder> body)
                        throws IOException {
                    super.sendRequest(session, url, body);
                    retryAfter = lastResponse != null && lastResponse.statusCode() >= 400
                            ? getRetryAfter()
                            : Optional.empty();
                }
            };
        }
    }
}
