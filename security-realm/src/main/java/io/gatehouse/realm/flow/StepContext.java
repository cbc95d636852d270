package io.gatehouse.realm.flow;

import io.gatehouse.tokens.PublicApi;
import java.security.cert.X509Certificate;
import java.util.Map;
import java.util.Optional;

/** What a step can see and do. */
@PublicApi
public interface StepContext {

    String realm();

    /** authenticate, stepup, unlock, recheck or changepassword. */
    String method();

    /** The step's own settings in auth.xml. */
    Map<String, String> settings();

    /** A field of the login form. Only the step that the form was shown for gets the fields. */
    Optional<String> input(String name);

    Optional<String> header(String name);

    /** A value that the filter propagates, such as {@code connection.ClientIP}. The client cannot set these. */
    Optional<String> property(String name);

    /** The client's address; for IPv6 its /64 network. */
    String clientNetwork();

    /** The client's certificate, if the filter has checked its chain. */
    Optional<X509Certificate> verifiedCertificate();

    /** The SOAP envelope, or only its header, if the request is a SOAP call. */
    Optional<String> soap();

    /** Who earlier steps, or the login that is being raised or unlocked, say this is. For somebody from a provider it is an id that starts with a tab. */
    Optional<String> user();

    /** Says who this is: a user of the realm's database. False, and without effect, if somebody else has been named. */
    boolean identify(String userName);

    /** Kept, encrypted, until the flow ends; token fields with {@code src="notes"} read them. Changeable. */
    Map<String, String> notes();

    /** Become properties of the login, for {@code AUTH:name} and {@code src="session"}. Changeable. */
    Map<String, String> outputs();
}
