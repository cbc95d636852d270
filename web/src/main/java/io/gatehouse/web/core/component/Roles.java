package io.gatehouse.web.core.component;

/** What components can be to each other. The words appear in messages. */
public final class Roles {
    public static final String SESSION_FILTER = "session filter";
    public static final String SESSION_STORE = "session store";
    public static final String LOCAL_STORE = "local session store";
    public static final String SQL_STORE = "database session store";
    public static final String LOGIN = "login filter";
    public static final String AUTHENTICATION = "authentication service";
    public static final String LOGIN_RENDERER = "login renderer";
    /** Keeps requests out, and so runs for every spelling of its paths. */
    public static final String GUARD = "guard";

    public static final String CONNECTOR = "connector";
    /** Keeps responses and may answer from them. */
    public static final String CACHE = "cache";

    public static final String URL_ENCRYPTION = "URL encryption";

    private Roles() {}
}
