<?xml version="1.0" encoding="UTF-8"?>
<!-- DokuWiki at APP_ADDRESS (host:port) behind a login, with encrypted links and CSRF protection. -->
<web-app>
  <servlet><servlet-name>Database</servlet-name><servlet-class>PostgreSQLSessionStoreServlet</servlet-class></servlet>
  <filter>
    <filter-name>Sessions</filter-name>
    <filter-class>SessionManagementFilter</filter-class>
    <init-param><param-name>Identification</param-name><param-value>cookie</param-value></init-param>
    <init-param><param-name>Cookie.Name</param-name><param-value>gatehouse</param-value></init-param>
    <init-param><param-name>Servlet</param-name><param-value>Database</param-value></init-param>
    <init-param><param-name>MaxInactiveInterval</param-name><param-value>1800</param-value></init-param>
  </filter>
  <filter-mapping><filter-name>Sessions</filter-name><url-pattern>/*</url-pattern></filter-mapping>

  <servlet><servlet-name>Realms</servlet-name><servlet-class>RealmAuthenticationServlet</servlet-class></servlet>
  <servlet><servlet-name>Pages</servlet-name><servlet-class>LoginRendererServlet</servlet-class></servlet>
  <filter>
    <filter-name>Authentication</filter-name>
    <filter-class>IdentityCreationFilter</filter-class>
    <init-param><param-name>Realm</param-name><param-value>default</param-value></init-param>
    <init-param><param-name>EntryPointID</param-name><param-value>example</param-value></init-param>
    <init-param><param-name>AuthenticationServlet</param-name><param-value>Realms</param-value></init-param>
    <init-param><param-name>LoginRendererServlet</param-name><param-value>Pages</param-value></init-param>
    <init-param><param-name>DelegateSecToken</param-name><param-value>true</param-value></init-param>
    <init-param><param-name>AllowLoginWithQueryString</param-name><param-value>false</param-value></init-param>
  </filter>
  <filter-mapping><filter-name>Authentication</filter-name><url-pattern>/*</url-pattern></filter-mapping>

  <filter>
    <filter-name>Links</filter-name>
    <filter-class>UrlEncryptionFilter</filter-class>
    <!-- No secret: it is mixed with keys that only the gateway has. -->
    <init-param><param-name>Encryption_Key</param-name><param-value>dokuwiki</param-value></init-param>
    <!-- The start page, and the picker that the editor's toolbar opens. -->
    <init-param>
      <param-name>Encryption_EntryPoint</param-name>
      <param-value>/ /doku.php /lib/exe/mediamanager.php</param-value>
    </init-param>
    <init-param><param-name>Encryption_UrlEnforcement</param-name><param-value>encrypted</param-value></init-param>
    <init-param><param-name>Encryption_Query</param-name><param-value>encrypted</param-value></init-param>
    <init-param><param-name>Encryption_SessionSticky</param-name><param-value>on</param-value></init-param>
    <!--
      Two exemptions for URLs that DokuWiki's scripts put together in the browser:
      its one AJAX endpoint (uploads, drafts, quick search), which the CSRF id below guards,
      and its static icons, which are the same for everyone.
    -->
    <init-param>
      <param-name>Encryption_PlainTextUrls</param-name>
      <param-value>
        ^/lib/exe/ajax%.php$
        ^/lib/images/[%w_/-]+%.%a%a%a$
      </param-value>
    </init-param>
    <!-- The media manager's script reads these from its links: the folder, the file, the tab, the editor and the view. -->
    <init-param>
      <param-name>Encryption_QueryWhiteList</param-name>
      <param-value>
        ns
        image
        tab_%a+
        edid
        do=media
      </param-value>
    </init-param>
    <!-- Scripts, styles and the template's images keep one link, so that browsers cache them. -->
    <init-param>
      <param-name>Encryption_StableUrls</param-name>
      <param-value>
        ^/lib/exe/css%.php$
        ^/lib/exe/js%.php$
        ^/lib/exe/jquery%.php$
        ^/lib/tpl/
        ^/lib/plugins/.*%.%a%a%a$
        ^/lib/scripts/
      </param-value>
    </init-param>
  </filter>
  <filter-mapping><filter-name>Links</filter-name><url-pattern>/*</url-pattern></filter-mapping>

  <filter>
    <filter-name>Forgery</filter-name>
    <filter-class>CSRFFilter</filter-class>
    <init-param><param-name>InjectedIdCheck</param-name><param-value>true</param-value></init-param>
    <!-- Pages and AJAX calls. Images and styles are loaded before any script could add an id. -->
    <init-param>
      <param-name>ProtectedURIs</param-name>
      <param-value>
        ^/doku\.php
        ^/lib/exe/(ajax|mediamanager)\.php
      </param-value>
    </init-param>
  </filter>
  <filter-mapping><filter-name>Forgery</filter-name><url-pattern>/*</url-pattern></filter-mapping>

  <servlet>
    <servlet-name>Wiki</servlet-name>
    <servlet-class>HttpConnectorServlet</servlet-class>
    <init-param><param-name>InetAddress</param-name><param-value>${env:APP_ADDRESS}</param-value></init-param>
    <!-- The wiki's absolute links then name the gateway. -->
    <init-param><param-name>HostName</param-name><param-value>ENV:HTTP_Host;</param-value></init-param>
    <!-- A cookie's path would never fit an encrypted link, so the gateway keeps the cookies. -->
    <init-param>
      <param-name>CookieManager</param-name>
      <param-value>
        allow:^DOKU_PREFS$
        store
      </param-value>
    </init-param>
  </servlet>
  <servlet-mapping><servlet-name>Wiki</servlet-name><url-pattern>/*</url-pattern></servlet-mapping>
</web-app>
