<?xml version="1.0" encoding="UTF-8"?>
<!-- The application at APP_ADDRESS (host:port) behind the OWASP Core Rule Set. -->
<web-app>
  <filter>
    <filter-name>Rules</filter-name>
    <filter-class>ModsecurityFilter</filter-class>
    <init-param><param-name>ConfigFile</param-name><param-value>rules.conf</param-value></init-param>
  </filter>
  <filter-mapping><filter-name>Rules</filter-name><url-pattern>/*</url-pattern></filter-mapping>

  <servlet>
    <servlet-name>App</servlet-name>
    <servlet-class>HttpConnectorServlet</servlet-class>
    <init-param><param-name>InetAddress</param-name><param-value>${env:APP_ADDRESS}</param-value></init-param>
  </servlet>
  <servlet-mapping><servlet-name>App</servlet-name><url-pattern>/*</url-pattern></servlet-mapping>
</web-app>
