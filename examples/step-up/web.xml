<?xml version="1.0" encoding="UTF-8"?>
<!-- The demo application with roles: /admin/ needs the group admin, /payments/ also a one-time code. -->
<web-app>
  <servlet>
    <servlet-name>Backend</servlet-name>
    <servlet-class>DemoApplicationServlet</servlet-class>
  </servlet>
  <servlet-mapping><servlet-name>Backend</servlet-name><url-pattern>/*</url-pattern></servlet-mapping>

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
    <filter-name>Admins</filter-name>
    <filter-class>SecurityRoleFilter</filter-class>
    <init-param><param-name>RolesRequired</param-name><param-value>admin</param-value></init-param>
    <init-param><param-name>AllowLoginWithQueryString</param-name><param-value>false</param-value></init-param>
  </filter>
  <filter-mapping><filter-name>Admins</filter-name><url-pattern>/admin/*</url-pattern></filter-mapping>

  <filter>
    <filter-name>Payers</filter-name>
    <filter-class>SecurityRoleFilter</filter-class>
    <init-param><param-name>RolesRequired</param-name><param-value>payer</param-value></init-param>
    <init-param><param-name>AuthenticationServlet</param-name><param-value>Realms</param-value></init-param>
    <init-param><param-name>LoginRendererServlet</param-name><param-value>Pages</param-value></init-param>
    <init-param><param-name>AllowLoginWithQueryString</param-name><param-value>false</param-value></init-param>
  </filter>
  <filter-mapping><filter-name>Payers</filter-name><url-pattern>/payments/*</url-pattern></filter-mapping>
</web-app>
