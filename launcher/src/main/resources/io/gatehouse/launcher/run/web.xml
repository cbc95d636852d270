<?xml version="1.0" encoding="UTF-8"?>
<web-app>
  <filter>
    <filter-name>Session</filter-name>
    <filter-class>SessionManagementFilter</filter-class>
    <init-param><param-name>Servlet</param-name><param-value>Store</param-value></init-param>
    <init-param><param-name>Identification</param-name><param-value>cookie</param-value></init-param>
    <init-param><param-name>Cookie.Name</param-name><param-value>gatehouse</param-value></init-param>
    <init-param><param-name>MaxInactiveInterval</param-name><param-value>1800</param-value></init-param>
    <init-param><param-name>MaxLifetime</param-name><param-value>28800</param-value></init-param>
  </filter>
  <filter>
    <filter-name>Login</filter-name>
    <filter-class>IdentityCreationFilter</filter-class>
    <init-param><param-name>AuthenticationServlet</param-name><param-value>Users</param-value></init-param>
    <init-param><param-name>LoginRendererServlet</param-name><param-value>LoginPage</param-value></init-param>
    <init-param><param-name>Realm</param-name><param-value>default</param-value></init-param>
    <init-param><param-name>EntryPointID</param-name><param-value>gatehouse</param-value></init-param>
    <init-param><param-name>DelegateSecToken</param-name><param-value>true</param-value></init-param>
    <init-param><param-name>AllowLoginWithQueryString</param-name><param-value>false</param-value></init-param>
  </filter>

  <servlet><servlet-name>Store</servlet-name><servlet-class>PostgreSQLSessionStoreServlet</servlet-class></servlet>
  <servlet><servlet-name>Users</servlet-name><servlet-class>RealmAuthenticationServlet</servlet-class></servlet>
  <servlet><servlet-name>LoginPage</servlet-name><servlet-class>LoginRendererServlet</servlet-class></servlet>
  <servlet>
    <servlet-name>App</servlet-name>
    <servlet-class>@CLASS@</servlet-class>@PARAMETERS@
  </servlet>

  <filter-mapping><filter-name>Session</filter-name><url-pattern>/*</url-pattern></filter-mapping>
  <filter-mapping><filter-name>Login</filter-name><url-pattern>/*</url-pattern></filter-mapping>
  <servlet-mapping><servlet-name>App</servlet-name>@PATTERNS@</servlet-mapping>
</web-app>
