package io.gatehouse.realm.ldap;

import com.unboundid.asn1.ASN1OctetString;
import com.unboundid.ldap.sdk.BindRequest;
import com.unboundid.ldap.sdk.FailoverServerSet;
import com.unboundid.ldap.sdk.Filter;
import com.unboundid.ldap.sdk.LDAPConnection;
import com.unboundid.ldap.sdk.LDAPConnectionOptions;
import com.unboundid.ldap.sdk.LDAPConnectionPool;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.LDAPResult;
import com.unboundid.ldap.sdk.ResultCode;
import com.unboundid.ldap.sdk.SearchRequest;
import com.unboundid.ldap.sdk.SearchResult;
import com.unboundid.ldap.sdk.SearchResultEntry;
import com.unboundid.ldap.sdk.SearchScope;
import com.unboundid.ldap.sdk.ServerSet;
import com.unboundid.ldap.sdk.SimpleBindRequest;
import com.unboundid.ldap.sdk.SingleServerSet;
import com.unboundid.ldap.sdk.StartTLSPostConnectProcessor;
import com.unboundid.ldap.sdk.controls.SimplePagedResultsControl;
import com.unboundid.ldap.sdk.experimental.DraftBeheraLDAPPasswordPolicy10RequestControl;
import com.unboundid.util.ssl.HostNameSSLSocketVerifier;
import io.gatehouse.realm.users.SourceUnavailableException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocketFactory;

/** The pooled connections to a directory's servers. A fault is a {@link SourceUnavailableException}. */
public final class LdapDirectory implements AutoCloseable {
    static final int CONNECTIONS = 4;
    private static final int TIMEOUT_MILLIS = 4000;
    private static final int PAGE = 500;

    final LdapSettings settings;
    private final List<ServerSet> servers;
    private final LDAPConnectionPool searches;
    /** Apart, because a bind changes whose connection it is. */
    private final LDAPConnectionPool binds;

    /** Connects only when it is asked something. */
    public LdapDirectory(LdapSettings settings, SSLSocketFactory tls) {
        this.settings = settings;
        this.servers = settings.servers().stream()
                .map(server -> serverSet(server, tls))
                .toList();
        this.searches = pool();
        this.binds = pool();
    }

    private ServerSet serverSet(LdapSettings.Server server, SSLSocketFactory tls) {
        LDAPConnectionOptions options = new LDAPConnectionOptions();
        options.setConnectTimeoutMillis(TIMEOUT_MILLIS);
        options.setResponseTimeoutMillis(TIMEOUT_MILLIS);
        options.setUseSynchronousMode(true);
        options.setSSLSocketVerifier(new HostNameSSLSocketVerifier(true, false));

        return new SingleServerSet(
                server.host(),
                server.port(),
                server.security() == LdapSettings.Security.TLS ? tls : null,
                options,
                serviceBind(),
                server.security() == LdapSettings.Security.START_TLS ? new StartTLSPostConnectProcessor(tls) : null);
    }

    /** Binding, if only anonymously, shows that a server which takes connections also answers. */
    private BindRequest serviceBind() {
        return new SimpleBindRequest(settings.bindDn(), settings.bindPassword());
    }

    private LDAPConnectionPool pool() {
        try {
            LDAPConnectionPool pool =
                    new LDAPConnectionPool(new FailoverServerSet(servers), serviceBind(), 0, CONNECTIONS, null, false);
            pool.setCreateIfNecessary(false);
            pool.setMaxWaitTimeMillis(TIMEOUT_MILLIS);
            pool.setMaxConnectionAgeMillis(TimeUnit.MINUTES.toMillis(5));
            return pool;
        } catch (LDAPException e) {
            throw unavailable(settings.toString(), e);
        }
    }

    private interface Work<T> {
        T on(LDAPConnection connection) throws LDAPException;
    }

    /** A pooled connection may have died unseen, so the work gets a second chance on a new one. */
    private <T> T using(LDAPConnectionPool pool, Work<T> work) {
        try {
            LDAPConnection connection = pool.getConnection();
            for (boolean first = true; ; first = false) {
                try {
                    T result = work.on(connection);
                    pool.releaseConnection(connection);
                    return result;
                } catch (LDAPException e) {
                    if (!first || e.getResultCode().isConnectionUsable()) {
                        pool.releaseConnectionAfterException(connection, e);
                        throw e;
                    }
                    connection = pool.replaceDefunctConnection(connection);
                }
            }
        } catch (LDAPException e) {
            throw unavailable(settings.toString(), e);
        }
    }

    /** Stops once it has more than {@code most}. References to other servers are not followed. */
    List<SearchResultEntry> search(String base, Filter filter, int most, String... attributes) {
        return using(searches, connection -> {
            List<SearchResultEntry> found = new ArrayList<>();
            ASN1OctetString cookie = null;
            do {
                SearchRequest request = new SearchRequest(base, SearchScope.SUB, filter, attributes);
                request.setControls(new SimplePagedResultsControl(Math.min(PAGE, most + 1), cookie, false));
                SearchResult page = connection.search(request);
                found.addAll(page.getSearchEntries());
                SimplePagedResultsControl more = SimplePagedResultsControl.get(page);
                cookie = more != null && more.moreResultsToReturn() ? more.getCookie() : null;
            } while (cookie != null && found.size() <= most);
            return found;
        });
    }

    /** The directory's verdict on a password, which must not be empty: that would be an anonymous bind. */
    LDAPResult bind(String dn, String password) {
        return using(binds, connection -> {
            try {
                return connection.bind(
                        new SimpleBindRequest(dn, password, new DraftBeheraLDAPPasswordPolicy10RequestControl()));
            } catch (LDAPException e) {
                if (!e.getResultCode().isConnectionUsable()) {
                    throw e;
                }
                return e.toLDAPResult();
            }
        });
    }

    /** Tries each server, and says what was found. */
    public String probe() {
        for (int i = 0; i < servers.size(); i++) {
            try {
                servers.get(i).getConnection().close();
            } catch (LDAPException e) {
                throw unavailable("the server " + settings.servers().get(i), e);
            }
        }
        search(settings.groupBaseDn(), Filter.createPresenceFilter("objectClass"), 0, "1.1");
        Filter named = Filter.createORFilter(settings.nameAttributes().stream()
                .map(Filter::createPresenceFilter)
                .toList());
        if (search(settings.baseDn(), Filter.createANDFilter(settings.userFilter(), named), 0, "1.1")
                .isEmpty()) {
            throw new SourceUnavailableException("Nobody below " + settings.baseDn() + " fits userFilter and has "
                    + String.join(" or ", settings.nameAttributes()) + ".");
        }
        return "It answers, and has people below " + settings.baseDn() + ".";
    }

    private static SourceUnavailableException unavailable(String what, LDAPException e) {
        Throwable root = e;
        boolean inTls = false;
        for (; root.getCause() != null; root = root.getCause()) {
            inTls |= root.getCause() instanceof SSLException;
        }
        String why = e.getResultCode().equals(ResultCode.INVALID_CREDENTIALS)
                ? "it refuses bindDn or bindPassword"
                : e.getResultCode().equals(ResultCode.NO_SUCH_OBJECT)
                        ? "baseDn or groupBaseDn does not exist, or bindDn may not read it"
                        : inTls
                                ? "TLS fails, or its certificate is not trusted (caFile): " + root.getMessage()
                                : e.getResultCode().getName() + ": " + root.getMessage();
        return new SourceUnavailableException("No answer can be had from " + what + ": " + why + ".", e);
    }

    @Override
    public void close() {
        searches.close();
        binds.close();
    }
}
